using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Columns;

/// <summary>The weight and label columns of a trainer, and the one reading of its rows.</summary>
internal record RowColumns(string? Weight, string? Label)
{
    /// <summary>Rows that are only to be shown need no label, and have weights only if they have the column.</summary>
    public RowColumns ForShowing(DataViewSchema schema) =>
        this with
        {
            Weight = Weight is not null && schema.GetColumnOrNull(Weight) is not null ? Weight : null,
            Label = null,
        };

    public void CheckWeightAndLabel(SchemaShape schema)
    {
        InputColumns.Weight(schema, Weight);
        if (Label is not null)
            InputColumns.Label(schema, Label);
    }

    /// <summary>One cursor keeps the rows' order. ML.NET runs costly transforms on several threads behind it.</summary>
    /// <param name="input">The rows.</param>
    /// <param name="names">The columns that hold the features.</param>
    /// <param name="readerOn">Gives what reads a row's features from a cursor.</param>
    /// <param name="collector">Where they go.</param>
    /// <param name="components">
    /// The component that each key stands for, counting both from 0. Without it each key is a component, rows or no rows.
    /// </param>
    public LocalRows Read<T>(
        IDataView input,
        IEnumerable<string> names,
        Func<DataViewRow, Action<T[]>> readerOn,
        RowCollector<T> collector,
        Func<int, int>? components
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        DataViewSchema schema = input.Schema;
        var values = new T[collector.FeatureCount];
        int labelCount = Label is null ? 0 : LabelCount(schema[Label]);

        using DataViewRowCursor cursor = input.GetRowCursor(
            names.Append(Weight).Append(Label).OfType<string>().Distinct().Select(name => schema[name])
        );
        Action<T[]> readFeatures = readerOn(cursor);
        Func<double>? weight = Weight is null ? null : NumberGetters.Scalar(cursor, schema[Weight]),
            key = Label is null ? null : NumberGetters.Scalar(cursor, schema[Label]);
        while (cursor.MoveNext())
        {
            // Keys count from 1; 0, and anything past the count, is missing.
            readFeatures(values);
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
