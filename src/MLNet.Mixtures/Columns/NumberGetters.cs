using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.Mixtures.Columns;

/// <summary>Reads columns of any numeric type, and keys, as doubles.</summary>
internal static class NumberGetters
{
    private interface IKind
    {
        Func<double> Scalar(DataViewRow row, DataViewSchema.Column column);

        Action<double[]> Slots(DataViewRow row, DataViewSchema.Column column);
    }

    public static Func<double> Scalar(DataViewRow row, DataViewSchema.Column column) => KindOf(column).Scalar(row, column);

    /// <summary>Reads a vector, dense or sparse, into an array of its size.</summary>
    public static Action<double[]> Slots(DataViewRow row, DataViewSchema.Column column) => KindOf(column).Slots(row, column);

    private static IKind KindOf(DataViewSchema.Column column) =>
        Type.GetTypeCode(InputColumns.ItemTypeOf(column.Type).RawType) switch
        {
            TypeCode.Single => new Kind<float>(),
            TypeCode.Double => new Kind<double>(),
            TypeCode.SByte => new Kind<sbyte>(),
            TypeCode.Int16 => new Kind<short>(),
            TypeCode.Int32 => new Kind<int>(),
            TypeCode.Int64 => new Kind<long>(),
            TypeCode.Byte => new Kind<byte>(),
            TypeCode.UInt16 => new Kind<ushort>(),
            TypeCode.UInt32 => new Kind<uint>(),
            _ => new Kind<ulong>(),
        };

    private sealed class Kind<T> : IKind
        where T : unmanaged, INumberBase<T>
    {
        public Func<double> Scalar(DataViewRow row, DataViewSchema.Column column)
        {
            var (getter, value) = (row.GetGetter<T>(column), T.Zero);
            return () =>
            {
                getter(ref value);
                return double.CreateTruncating(value);
            };
        }

        public Action<double[]> Slots(DataViewRow row, DataViewSchema.Column column)
        {
            var (getter, buffer) = (row.GetGetter<VBuffer<T>>(column), default(VBuffer<T>));
            return slots =>
            {
                getter(ref buffer);
                FeatureReader.Copy<T, double>(buffer, slots, column.Name);
            };
        }
    }
}
