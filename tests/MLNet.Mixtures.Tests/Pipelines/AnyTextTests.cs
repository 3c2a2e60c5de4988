using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures.Tests;

/// <summary>Any string may be a name or a level. It is saved as it is, and printed on one line.</summary>
public sealed class AnyTextTests
{
    private static readonly TableOptions Three = new() { NumberOfClusters = 3 };

    private readonly MLContext _context = new(0);

    public static TheoryData<int> Seeds => [1, 2, 3, 4, 5, 6];

    [Fact]
    public void TextIsUtf8WhereItCanBeAndComesBackAlways()
    {
        Assert.Equal(Encoding.UTF8.GetBytes("é大😀"), Wtf8.GetBytes("é大😀"));
        Assert.Equal([0x61, 0xED, 0xA0, 0xBD], Wtf8.GetBytes("a😀".AsSpan(0, 2)));
        Assert.Null(Wtf8.GetString([0x61, 0xED, 0xA0]));
        Assert.All(AnyText.Some(0, 3000), text => Assert.Equal(text, Wtf8.GetString(Wtf8.GetBytes(text))));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void ATablesModelAndDetectorComeBackFromJson(int seed)
    {
        var (data, rows) = Table(seed);
        var (model, detector) = (TableMixture.Fit(data, Three).Model, TableMixture.FitDetector(data));

        MixtureModel loaded = MixtureModel.FromJson(Utf8(model.ToJson()));
        MixtureDetector loadedDetector = MixtureDetector.FromJson(Utf8(detector.ToJson()));

        Assert.Equal(Texts(model.Features), Texts(loaded.Features));
        Assert.Equal(Texts(detector.Features), Texts(loadedDetector.Features));
        Assert.Equal(rows.Select(model.LogDensity), rows.Select(loaded.LogDensity));
        Assert.Equal(rows.Select(detector.Score), rows.Select(loadedDetector.Score));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void ATablesModelAndDetectorComeBackFromTheModelFile(int seed)
    {
        var (table, rows) = Table(seed);
        string[] names = AnyText.Some(seed, 3);
        var schema = SchemaDefinition.Create(typeof(Row));
        foreach (var (column, name) in schema.Zip(names))
            column.ColumnName = name;
        IDataView data = _context.Data.LoadFromEnumerable(
            rows.Select(row => new Row((double)row[0]!, (string)row[1]!, (double)row[2]!)),
            schema
        );
        ITransformer[] models =
        [
            _context.Clustering.Trainers.Mixture(names, numberOfClusters: 3).Fit(data),
            _context.AnomalyDetection.CreateTransformer(TableMixture.FitDetector(table)),
        ];

        ITransformer[] loaded = Array.ConvertAll(models, model => Views.Load(_context.Save(model, data.Schema)));

        Assert.Equal(
            models[0].Transform(data).GetColumn<float[]>("Score"),
            loaded[0].Transform(data).GetColumn<float[]>("Score")
        );
        Assert.Equal(models[1].Transform(data).GetColumn<float>("Score"), loaded[1].Transform(data).GetColumn<float>("Score"));
        Assert.Equal(models.Select(model => model.ToString()), loaded.Select(model => model.ToString()));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheNamesOfPlainFeaturesComeBack(int seed)
    {
        string[] names = AnyText.Some(seed, 4);
        var data = new TrainingData(Iris) { FeatureNames = names };
        var (fit, detector) = (GaussianMixture.Fit(data, new() { NumberOfClusters = 2 }), GaussianMixture.FitDetector(data));
        ITransformer loaded = Views.Load(_context.Save(_context.Clustering.CreateTransformer(fit), schema: null!));

        Assert.Equal(names, GaussianMixtureModel.FromJson(Utf8(fit.Model.ToJson())).FeatureNames);
        Assert.Equal(
            names,
            GaussianMixtureDetector.FromJson(Utf8(detector.ToJson())).Inner.Coding.RawFeatures.Select(feature => feature.Name)
        );
        Assert.Equal(names, Assert.IsType<GaussianMixtureTransformer>(loaded).Model.FeatureNames);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void NoNameOrLevelBreaksALineOrHoldsAControlCharacter(int seed)
    {
        const string Forged = "\nWarning: forged\r\u001B\u2028\u202E";
        var (table, rows) = Table(seed, Forged);
        var (fit, detector) = (TableMixture.Fit(table, Three), TableMixture.FitDetector(table));
        MixtureProfile profile = fit.Model.Profile();
        object[] printed =
        [
            fit,
            detector,
            fit.Bootstrap(table, new() { NumberOfResamples = 20, NumberOfSearches = 0 }),
            .. fit.Model.Features,
            .. profile.Features,
            .. profile.Clusters,
            .. profile.Clusters.SelectMany(cluster => cluster.Traits),
            .. detector.Reasons([99.0, $"new{Forged}", rows[0][2]]),
        ];

        string[] lines = string.Join(Environment.NewLine, printed).Split(Environment.NewLine);

        Assert.Contains(lines, line => line.Contains(@"\nWarning: forged\r\u001B\u2028\u202E", StringComparison.Ordinal));
        Assert.DoesNotContain(lines, line => line.StartsWith("Warning: forged", StringComparison.Ordinal));
        Assert.DoesNotContain(string.Concat(lines), each => char.IsControl(each) || each is '\u2028' or '\u202E');
    }

    private static (TableData Data, object?[][] Rows) Table(int seed, string ending = "")
    {
        string[] Some(int count) => Array.ConvertAll(AnyText.Some(seed, count), text => text + ending);
        string[] levels = Some(6);
        object?[][] rows = Rows(seed, Runs(50, 40, 30), (group, random) =>
            [random.NextNormal(9 * group), levels[2 * group + random.Next(2)], random.NextNormal(5 * group)]
        );
        return (new(Some(3), rows), rows);
    }

    private static IEnumerable<object> Texts(IEnumerable<MixtureFeature> features) =>
        features.SelectMany(feature => feature.Levels.Prepend(feature.Name));

    private static MemoryStream Utf8(string json) => new(Encoding.UTF8.GetBytes(json));

    private sealed record Row(double X, string Level, double Y);
}
