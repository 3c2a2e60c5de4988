using System.Text.Json;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

/// <summary>
/// Files that released versions saved, which every later version must open whole. They are never made again:
/// a new format version adds files of its own.
/// </summary>
public sealed class ReleasedFormatTests
{
    private static readonly string[] IrisNames = ["Sepal length", "Sepal width", "Petal length", "Petal width"];

    private readonly MLContext _context = new();

    private static BootstrapOptions Quick => new() { NumberOfResamples = 10, NumberOfSearches = 3 };

    private IDataView Queries =>
        _context.View([
            [5.1, 3.5, 1.4, 0.2],
            [6.0, 2.9, 4.9, 1.6],
            [7.5, double.NaN, 2.0, 2.4],
        ]);

    [Theory]
    [InlineData("format-1-clustering")]
    [InlineData("format-1-labelled")]
    [InlineData("format-1-fixed")]
    [InlineData("format-2-trimmed")]
    [InlineData("format-2-labelled")]
    [InlineData("format-3-factor")]
    [InlineData("format-3-tied-factor")]
    [InlineData("format-5-named")]
    public void AClusteringModelGivesItsOutputsReportAndUpdates(string name)
    {
        var model = (GaussianMixtureTransformer)Load(name);
        var expected = Reference($"models/{name}.json");
        IDataView batch = _context
            .Transforms.Conversion.MapValueToKey("Key", "Name")
            .Fit(
                _context.View(
                    [
                        [0, 0, 0, 0],
                    ],
                    (input, _) => input.Name = "a"
                )
            )
            .Transform(Queries);

        Near(
            Flatten(expected["outputs"]),
            _context.Read<Clustered>(model.Transform(Queries)).SelectMany(output => output.Numbers()),
            1e-6
        );

        // A factor analyser's covariance is multiplied out here, to the last bit of this processor.
        Near(Flatten(expected["parameters"]), Numbers(model.Model), model.Report.NumberOfFactors is null ? 0 : 1e-14);
        Assert.Equal(Flatten(expected["trace"]), model.Report.LogLikelihoodTrace);
        Assert.Equal(Flatten(expected["candidates"]), model.Report.Candidates.Select(candidate => candidate.Bic));
        Assert.Equal(expected["warnings"]!.AsArray().Select(warning => (string)warning!), model.Report.Warnings);
        Assert.Equal(
            expected["slots"]!.AsArray().Select(slot => (string)slot!),
            InputColumns.FeatureNames(model.GetOutputSchema(Queries.Schema)["Probabilities"])!
        );
        Near(Flatten(expected["updated"]), Numbers(model.Update(batch).Model), 1e-4);
    }

    [Fact]
    public void ATableGivesItsOutputsReportAndUpdates()
    {
        var (model, expected) = ((MixtureTransformer)Load("format-4-table"), Reference("models/format-4-table.json"));
        IDataView queries = _context.Data.LoadFromEnumerable(expected["queries"].Deserialize<Customer[]>(Customer.Json)!);
        queries = _context.Transforms.Categorical.OneHotEncoding("Region").Fit(queries).Transform(queries);
        IEnumerable<double> Outputs(ITransformer each) =>
            _context.Read<Clustered>(each.Transform(queries)).SelectMany(row => row.Numbers());

        Near(Flatten(expected["outputs"]), Outputs(model), 1e-6);
        Near(Flatten(expected["finer"]), Outputs(model.WithNumberOfClusters(3)), 1e-6);
        Near(Flatten(expected["updated"]), Outputs(model.Update(queries)), 1e-4);
        Near(Flatten(expected["incomes"]), model.Transform(queries).GetColumn<double>("IncomeFilled"), 1e-9);
        Assert.Equal(Flatten(expected["trace"]), model.Report.LogLikelihoodTrace);
        Assert.Equal(Flatten(expected["candidates"]), model.Report.Candidates.Select(candidate => candidate.Bic));
        Assert.Equal(expected["features"].Deserialize<string[]>()!, model.Report.Features.Select(feature => $"{feature}"));
        Assert.Equal(model.Model.ToJson(), MixtureModel.FromJson(expected["model"]!.ToJsonString()).ToJson());
    }

    [Theory]
    [InlineData("format-1-anomaly")]
    [InlineData("format-2-anomaly")]
    [InlineData("format-3-anomaly")]
    [InlineData("format-5-anomaly")]
    public void ADetectorGivesItsOutputs(string name)
    {
        var model = (GaussianMixtureAnomalyTransformer)Load(name);
        var expected = Reference($"models/{name}.json");

        Near(
            Flatten(expected["outputs"]),
            _context.Read<Judged>(model.Transform(Queries)).SelectMany(output => output.Numbers()),
            1e-6
        );
        Assert.Equal((double)expected["threshold"]!, model.Detector.Threshold);
        Near(
            model.Detector.Threshold,
            model.Detector.WithContamination(name == "format-1-anomaly" ? 0.05 : 0.01).Threshold,
            1e-12
        );
    }

    [Fact]
    public void AFileWithoutNamesOrOptionsStillExplainsItself()
    {
        var model = (GaussianMixtureTransformer)Load("format-1-fixed");
        var searched = (GaussianMixtureTransformer)Load("format-1-clustering");

        MixtureBootstrap bootstrap = searched.Bootstrap(_context.View(Iris), Quick);

        Assert.Contains("Features[2] is low", $"{model}", StringComparison.Ordinal);
        Assert.Equal(double.NaN, searched.Report.Entropy);
        Assert.All(searched.Report.WarningDetails, warning => Assert.Equal(WarningKind.Unspecified, warning.Kind));
        Assert.InRange(bootstrap.Clusters.Max(cluster => cluster.Stability), 0.9, 1);
    }

    [Fact]
    public void NamesKindsAndWhatWasAskedForComeBack()
    {
        var (model, expected) = ((GaussianMixtureTransformer)Load("format-5-named"), Reference("models/format-5-named.json"));
        var fromJson = GaussianMixtureModel.FromJson(expected["model"]!.ToJsonString());

        Assert.All([model.Model, fromJson], each => Assert.Equal(IrisNames, each.FeatureNames));
        Near(Flatten(expected["logDensities"]), fromJson.LogDensities(Iris), 1e-12);
        Near(Flatten(expected["criteria"]), [model.Report.Aic, model.Report.Icl, model.Report.Entropy], 1e-14);
        Assert.Equal(WarningKind.ClusterLimit, model.Report.WarningDetails.Single().Kind);
        Assert.Equal([2], model.Bootstrap(_context.View(Iris), Quick).NumberOfClustersShares.Keys);
    }

    [Fact]
    public void ShapesComeBackWithTheirHierarchy()
    {
        var (model, expected) = ((MixtureTransformer)Load("format-5-shapes"), Reference("models/format-5-shapes.json"));
        object?[][] queries = [.. Flatten(expected["queries"]).Chunk(2).Select(row => new object?[] { row[0], row[1] })];

        Assert.All([model.Model, MixtureModel.FromJson(expected["model"]!.ToJsonString())], each =>
        {
            Near(Flatten(expected["logDensities"]), each.LogDensities(queries), 1e-9);
            Near(Flatten(expected["posteriors"]), each.Posteriors(queries).SelectMany(row => row), 1e-9);
            Assert.Equal(
                Flatten(expected["finer"]),
                each.WithNumberOfClusters(5).Predict(queries).Select(cluster => (double)cluster)
            );
        });
        Assert.Equal((2, (int)expected["components"]!), (model.Report.NumberOfClusters, model.Report.NumberOfComponents));
    }

    [Fact]
    public void DetectorsComeBackFromFilesAndFromJsonWithTheirReasons()
    {
        var (table, expected) = (
            (MixtureAnomalyTransformer)Load("format-5-table-anomaly"),
            Reference("models/format-5-table-anomaly.json")
        );
        Customer[] customers = expected["queries"].Deserialize<Customer[]>(Customer.Json)!;
        IDataView queries = _context.Data.LoadFromEnumerable(customers);
        var gaussian = Reference("models/format-5-anomaly.json");
        var fromJson = GaussianMixtureDetector.FromJson(gaussian["detector"]!.ToJsonString());

        Assert.All(
            [table, _context.AnomalyDetection.CreateTransformer(MixtureDetector.FromJson(expected["detector"]!.ToJsonString()))],
            each =>
                Near(
                    Flatten(expected["outputs"]),
                    _context.Read<Judged>(each.Transform(queries)).SelectMany(row => row.Numbers()),
                    1e-6
                )
        );
        Assert.StartsWith("Region is 'Mars'", table.Transform(queries).GetColumn<string>("Why").Last(), StringComparison.Ordinal);
        Assert.Equal(
            [1, 2, 3],
            table.Detector.Inner.Ensemble.EmptyCells!.Tables.Select(each => each.Features.Length).Distinct().Order()
        );
        Assert.Equal(WarningKind.RoughThreshold, table.Detector.WarningDetails.Single().Kind);
        Near(
            Flatten(gaussian["outputs"]),
            _context
                .Read<Judged>(_context.AnomalyDetection.CreateTransformer(fromJson).Transform(Queries))
                .SelectMany(row => row.Numbers()),
            1e-6
        );
        Assert.All([fromJson, ((GaussianMixtureAnomalyTransformer)Load("format-5-anomaly")).Detector], each =>
            Assert.Equal(IrisNames[3], each.Reasons([5.1, 3.5, 1.4, 9])[0].Feature)
        );
    }

    [Fact]
    public void FactorAnalysersComeBackFromJsonOfVersion2()
    {
        var model = (GaussianMixtureTransformer)Load("format-3-factor");

        Near(model.Model, GaussianMixtureModel.FromJson(Reference("models/json-2-factor.json").ToJsonString()), 0);
    }

    private static ITransformer Load(string name) =>
        Views.Load(File.ReadAllBytes(Path.Combine(Root, "tests", "reference", "models", $"{name}.zip")));
}
