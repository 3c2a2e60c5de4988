using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Interop;

namespace MLNet.Mixtures.Tests;

internal sealed class Input
{
    public float[] Features { get; set; } = [];

    public float Weight { get; set; } = 1;

    public string Name { get; set; } = "";

    public float Label { get; set; }
}

internal sealed class Clustered
{
    public uint PredictedLabel { get; set; }

    public float[] Score { get; set; } = [];

    public float[] Probabilities { get; set; } = [];

    public float LogDensity { get; set; }

    public double[] Numbers() => [PredictedLabel, LogDensity, .. Score, .. Probabilities];
}

internal sealed class Judged
{
    public float Score { get; set; }

    public bool PredictedLabel { get; set; }

    public float TailProbability { get; set; }

    public float[] FeatureContributions { get; set; } = [];

    public double[] Numbers() => [Score, PredictedLabel ? 1 : 0, TailProbability, .. FeatureContributions];
}

/// <summary>Short ways into and out of ML.NET.</summary>
internal static class Views
{
    public static float[] Singles(double[] row) => Array.ConvertAll(row, value => (float)value);

    /// <summary>The rows as they are once they have been through a column of singles.</summary>
    public static double[][] Rounded(double[][] rows) =>
        [.. rows.Select(row => row.Select(value => (double)(float)value).ToArray())];

    public static SchemaDefinition SchemaOf<T>(int features, PrimitiveDataViewType? type = null)
    {
        var schema = SchemaDefinition.Create(typeof(T));
        schema["Features"].ColumnType = new VectorDataViewType(type ?? NumberDataViewType.Single, features);
        return schema;
    }

    public static IDataView View(this MLContext context, double[][] rows, Action<Input, int>? more = null) =>
        context.Data.LoadFromEnumerable(
            rows.Select(
                (row, i) =>
                {
                    var input = new Input { Features = Singles(row) };
                    more?.Invoke(input, i);
                    return input;
                }
            ),
            SchemaOf<Input>(rows.Length > 0 ? rows[0].Length : 2)
        );

    public static T[] Read<T>(this MLContext context, IDataView view)
        where T : class, new() => [.. context.Data.CreateEnumerable<T>(view, reuseRowObject: false)];

    public static byte[] Save(this MLContext context, ITransformer model, DataViewSchema schema)
    {
        using var stream = new MemoryStream();
        context.Model.Save(model, schema, stream);
        return stream.ToArray();
    }

    public static ITransformer Load(byte[] file) => new MLContext().Model.Load(new MemoryStream(file), out _);

    /// <summary>Every column and annotation that the estimator promises is delivered, with the promised type.</summary>
    public static void KeepsItsPromise(IEstimator<ITransformer> estimator, IDataView data)
    {
        static string Describe(SchemaShape.Column column) => $"{column.Name} {column.Kind} {column.ItemType} {column.IsKey}";
        static IEnumerable<SchemaShape.Column> Annotations(DataViewSchema.Column column) =>
            InputColumns.ShapeOf(column.Annotations.Schema);

        var input = new SchemaShape(
            InputColumns
                .ShapeOf(data.Schema)
                .Select(column =>
                    Bridge.Shape(column.Name, column.ItemType, column.Kind, column.IsKey, Annotations(data.Schema[column.Name]))
                )
        );
        var (promised, delivered) = (estimator.GetOutputSchema(input), estimator.Fit(data).GetOutputSchema(data.Schema));
        Assert.Equal(promised.Select(Describe).Order(), InputColumns.ShapeOf(delivered).Select(Describe).Order());
        Assert.All(promised, column =>
            Assert.Equal(
                column.Annotations.Select(Describe).Order(),
                Annotations(delivered[column.Name]).Select(Describe).Order()
            )
        );
    }
}
