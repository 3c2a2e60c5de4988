using System.Numerics;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Columns;

/// <summary>
/// Reads a row's features as dense values, whether the column is of singles or doubles, and a scalar, dense or sparse.
/// </summary>
internal sealed class FeatureReader
{
    private readonly DataViewRow _row;
    private readonly ValueGetter<VBuffer<float>>? _singles;
    private readonly ValueGetter<VBuffer<double>>? _doubles;
    private VBuffer<float> _singleBuffer;
    private VBuffer<double> _doubleBuffer;
    private long _position = long.MinValue;

    public FeatureReader(DataViewRow row, DataViewSchema.Column column)
    {
        (_row, Column) = (row, column);
        if (InputColumns.ItemTypeOf(column.Type) == NumberDataViewType.Single)
            _singles = VectorGetter<float>(row, column);
        else
            _doubles = VectorGetter<double>(row, column);
    }

    public DataViewSchema.Column Column { get; }

    /// <summary>Reads the features unless the row has not moved since they were last read, and says whether it did.</summary>
    [MethodImpl(Jit.Inline)]
    public bool ReadIfMoved(Span<double> destination)
    {
        long position = _row.Position;
        if (position == _position)
            return false;

        Read(destination);
        _position = position;
        return true;
    }

    public void Read<T>(Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (_singles is not null)
        {
            _singles(ref _singleBuffer);
            Copy(_singleBuffer, destination, Column.Name);
        }
        else
        {
            _doubles!(ref _doubleBuffer);
            Copy(_doubleBuffer, destination, Column.Name);
        }
    }

    private static ValueGetter<VBuffer<T>> VectorGetter<T>(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is VectorDataViewType)
            return row.GetGetter<VBuffer<T>>(column);

        var (scalar, value) = (row.GetGetter<T>(column), new T[1]);
        return (ref buffer) =>
        {
            scalar(ref value[0]);
            buffer = new VBuffer<T>(1, value);
        };
    }

    /// <summary>Copies a vector of a named column, dense or sparse, to its slots.</summary>
    public static void Copy<TFrom, TTo>(in VBuffer<TFrom> source, Span<TTo> destination, string column)
        where TFrom : unmanaged, INumberBase<TFrom>
        where TTo : unmanaged, IFloatingPointIeee754<TTo>
    {
        if (source.Length != destination.Length)
            throw WrongLength(column, source.Length, destination.Length);

        ReadOnlySpan<TFrom> values = source.GetValues();
        if (source.IsDense)
        {
            for (int i = 0; i < values.Length; i++)
                destination[i] = TTo.CreateTruncating(values[i]);
            return;
        }

        destination.Clear();
        ReadOnlySpan<int> indices = source.GetIndices();
        for (int i = 0; i < values.Length; i++)
            destination[indices[i]] = TTo.CreateTruncating(values[i]);
    }

    private static InvalidOperationException WrongLength(string column, int found, int expected) =>
        new(
            $"A row of feature column '{column}' has {Text.Count(found, "value")}, "
                + $"but the column's type says {expected}. Give every row that many, with NaN for a missing one."
        );
}
