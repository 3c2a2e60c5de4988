using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>Packs rows into row groups of tiles, in the order given.</summary>
internal sealed class RowStoreBuilder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _features,
        _capacity;
    private readonly SlabStore _slabs;
    private readonly List<RowGroup> _rowGroups = [];
    private readonly T[] _values;
    private readonly double[] _weights;
    private readonly int[] _labels;
    private int _pending,
        _missing;
    private bool _hasLargeValues;
    private double _totalWeight;

    public RowStoreBuilder(int features, SlabStore slabs)
    {
        (_features, _slabs, _capacity) = (features, slabs, RowGroup.Capacity(features));
        _values = ArrayPool<T>.Shared.Rent(checked(_capacity * features));
        _weights = ArrayPool<double>.Shared.Rent(_capacity);
        _labels = ArrayPool<int>.Shared.Rent(_capacity);
    }

    [MethodImpl(Jit.Hot)]
    public void Add(ReadOnlySpan<T> row, double weight, int label)
    {
        Span<T> column = _values.AsSpan(Position(_pending));
        T range = T.CreateTruncating(Pairs.Range);
        for (int f = 0; f < row.Length; f++)
        {
            column[f * TileShape.Rows] = row[f];
            if (!(T.Abs(row[f]) <= range))
                (_missing, _hasLargeValues) = T.IsNaN(row[f]) ? (_missing + 1, _hasLargeValues) : (_missing, true);
        }

        (_weights[_pending], _labels[_pending]) = (weight, label);
        _totalWeight += weight;
        if (++_pending == _capacity)
            Seal();
    }

    /// <summary>Finishes the store. The builder cannot be used afterwards.</summary>
    public RowStore Build(Scheduler scheduler)
    {
        if (_pending > 0)
            Seal();

        ArrayPool<T>.Shared.Return(_values);
        ArrayPool<double>.Shared.Return(_weights);
        ArrayPool<int>.Shared.Return(_labels);
        var layout = new RowLayout(typeof(T) == typeof(float), _features, [.. Enumerable.Range(0, _features)]);
        return new RowStore(scheduler, _slabs, layout, _rowGroups, _totalWeight);
    }

    private int Position(int row) => row / TileShape.Rows * TileShape.Rows * _features + row % TileShape.Rows;

    private void Seal()
    {
        int last = Position(_pending - 1);
        for (int f = 0; f < _features; f++)
        {
            _values
                .AsSpan(last + f * TileShape.Rows + 1, TileShape.Pad(_pending) - _pending)
                .Fill(_values[last + f * TileShape.Rows]);
        }

        int length = (_pending + TileShape.Rows - 1) / TileShape.Rows * TileShape.Rows * _features;
        ReadOnlySpan<double> weights = _weights.AsSpan(0, _pending);
        ReadOnlySpan<int> labels = _labels.AsSpan(0, _pending);
        _rowGroups.Add(
            new RowGroup(
                (long)_rowGroups.Count * _capacity,
                _pending,
                _slabs.Add<T>(_values.AsSpan(0, length)),
                weights.ContainsAnyExcept(1) ? _slabs.Add(weights) : null,
                labels.ContainsAnyExcept(Tile.NoLabel) ? _slabs.Add(labels) : null,
                _missing,
                !_hasLargeValues
            )
        );
        (_pending, _missing, _hasLargeValues) = (0, 0, false);
    }
}
