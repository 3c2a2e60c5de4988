using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.Mixtures.Benchmarks;

internal sealed class FeatureRow
{
    public float[] Features { get; set; } = [];

    public static IDataView View(MLContext context, float[][] rows)
    {
        var schema = SchemaDefinition.Create(typeof(FeatureRow));
        schema[nameof(Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, rows[0].Length);
        return context.Data.LoadFromEnumerable(rows.Select(row => new FeatureRow { Features = row }), schema);
    }

    public static IDataView View(MLContext context, double[][] rows) =>
        View(context, Array.ConvertAll(rows, row => Array.ConvertAll(row, value => (float)value)));
}
