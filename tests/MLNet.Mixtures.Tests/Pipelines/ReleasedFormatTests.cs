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
    private readonly MLContext _context = new();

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

    private static ITransformer Load(string name) =>
        Views.Load(File.ReadAllBytes(Path.Combine(Root, "tests", "reference", "models", $"{name}.zip")));
}
