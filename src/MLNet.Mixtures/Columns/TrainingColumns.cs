using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Inputs;

namespace MLNet.Mixtures.Columns;

/// <summary>The columns that a trainer reads, and the one reading of them.</summary>
internal sealed record TrainingColumns(string Features, string? Weight, string? Label = null)
{
    /// <summary>Returns the feature column's shape.</summary>
    public SchemaShape.Column Check(SchemaShape schema)
    {
        SchemaShape.Column features = InputColumns.Features(schema, Features);
        InputColumns.Weight(schema, Weight);
        if (Label is not null)
            InputColumns.Label(schema, Label);
        return features;
    }

    /// <summary>One cursor keeps the rows' order. ML.NET runs costly transforms on several threads behind it.</summary>
    /// <param name="input">The rows.</param>
    /// <param name="options">The limits to read them under.</param>
    /// <param name="slabs">Where they go.</param>
    /// <param name="components">
    /// The component that each key stands for, counting both from 0. Without it each key is a component, rows or no rows.
    /// </param>
    public LocalRows Read(IDataView input, MixtureOptions options, SlabStore slabs, Func<int, int>? components) =>
        Check(InputColumns.ShapeOf(input.Schema)).ItemType == NumberDataViewType.Single
            ? Read<float>(input, options, slabs, components)
            : Read<double>(input, options, slabs, components);

    private static Func<double> Number<T>(DataViewRow row, DataViewSchema.Column column)
        where T : INumberBase<T>
    {
        var (getter, value) = (row.GetGetter<T>(column), T.Zero);
        return () =>
        {
            getter(ref value);
            return double.CreateTruncating(value);
        };
    }

    private static Func<double> Number(DataViewRow row, string name) =>
        Type.GetTypeCode(row.Schema[name].Type.RawType) switch
        {
            TypeCode.Single => Number<float>(row, row.Schema[name]),
            TypeCode.Double => Number<double>(row, row.Schema[name]),
            TypeCode.Byte => Number<byte>(row, row.Schema[name]),
            TypeCode.UInt16 => Number<ushort>(row, row.Schema[name]),
            TypeCode.UInt32 => Number<uint>(row, row.Schema[name]),
            _ => Number<ulong>(row, row.Schema[name]),
        };

    private LocalRows Read<T>(IDataView input, MixtureOptions options, SlabStore slabs, Func<int, int>? components)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        DataViewSchema schema = input.Schema;
        var values = new T[InputColumns.SizeOf(schema[Features].Type)];
        RowCollector<T> collector = FitResources.CollectorOf<T>(options, values.Length, slabs);
        int labelCount = Label is null ? 0 : LabelCount(schema[Label]);

        using DataViewRowCursor cursor = input.GetRowCursor(
            new[] { Features, Weight, Label }.OfType<string>().Distinct().Select(name => schema[name])
        );
        var features = new FeatureReader(cursor, schema[Features]);
        Func<double>? weight = Weight is null ? null : Number(cursor, Weight),
            key = Label is null ? null : Number(cursor, Label);
        while (cursor.MoveNext())
        {
            // Keys count from 1; 0, and anything past the count, is missing.
            features.Read<T>(values);
            double number = key?.Invoke() ?? 0;
            int label =
                number >= 1 && number <= labelCount ? components?.Invoke((int)number - 1) ?? (int)number - 1 : Tile.NoLabel;
            collector.Add(values, weight?.Invoke() ?? 1, label);
        }

        LocalRows rows = collector.Finish();
        rows.Summary.DeclareLabels(components is null ? labelCount : 0);
        return rows;
    }

    private static int LabelCount(DataViewSchema.Column label) =>
        ((KeyDataViewType)label.Type).Count is <= Tile.MostLabels and var count
            ? (int)count
            : throw InputColumns.Mismatch(
                "label",
                label.Name,
                "one key for each cluster",
                label.Type.ToString(),
                "Make it with Transforms.Conversion.MapValueToKey and not by hashing"
            );
}
