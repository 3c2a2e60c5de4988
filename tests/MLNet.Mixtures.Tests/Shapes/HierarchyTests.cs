using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Selection;
using static MLNet.Mixtures.Tests.ShapeSamples;

namespace MLNet.Mixtures.Tests;

/// <summary>A model whose clusters have several components: its scores, its other cuts and its saved forms.</summary>
public sealed class HierarchyTests
{
    private static readonly int[] Truth = Runs(300, 400);
    private static readonly object?[][] RingRows = Rings(Truth);
    private static readonly TableFit Fitted = Fit(RingRows);

    private static MixtureModel Model => Fitted.Model;

    [Fact]
    public void ASaddleIsTheHighestLevelAtWhichAGridConnectsTheCentres()
    {
        static GaussianComponent Component(double weight, double x, double[] covariance) =>
            new(weight, CreateVector.Dense([x, 0]), CreateMatrix.Dense(2, 2, covariance));
        GaussianMixtureModel pair = new([Component(0.6, 0, [4, 1.5, 1.5, 1]), Component(0.4, 7, [1, -1.2, -1.2, 3])]);
        Mixture mixture = pair.Mixture;

        // Flood a grid from one centre, always at its highest shore, until the other is reached.
        const double Step = 0.025;
        var (shore, wet, lowest) = (new PriorityQueue<(int X, int Y), double>([((0, 0), 0)]), new HashSet<(int, int)>(), 0.0);
        for (; shore.TryDequeue(out var cell, out double depth) && cell != (280, 0); lowest = Math.Min(lowest, -depth))
        {
            foreach (
                var (x, y) in new[] { (1, 0), (-1, 0), (0, 1), (0, -1) }
                    .Select(by => (cell.X + by.Item1, cell.Y + by.Item2))
                    .Where(wet.Add)
            )
            {
                shore.Enqueue((x, y), -pair.LogDensity([x * Step, y * Step]));
            }
        }

        Assert.Equal(lowest, Assert.Single(new Ridgelines(mixture, new Scheduler()).LowestPoints()).Level, tolerance: 0.05);
    }

    [Fact]
    public void AClustersProbabilityIsTheSumOverItsComponents()
    {
        JsonNode json = JsonNode.Parse(Model.ToJson())!;
        double Standard(object?[] row, int f) => ((double)row[f]! - (double)json["features"]![f]!["origin"]!) / Width(f);
        double Width(int f) => (double)json["features"]![f]!["width"]!;
        double Term(JsonNode component, object?[] row)
        {
            double[] mean = [.. Flatten(component["mean"])],
                spread = [.. Flatten(component["covariance"])];
            double x = Standard(row, 0) - mean[0],
                slope = spread[1] / spread[0];
            return (double)component["weight"]!
                * Normal.PDF(0, Math.Sqrt(spread[0]), x)
                * Normal.PDF(mean[1] + slope * x, Math.Sqrt(spread[3] - slope * spread[1]), Standard(row, 1))
                / (Width(0) * Width(1));
        }

        Assert.All(Square(40, 3), row =>
        {
            double[] sums =
            [
                .. json["components"]!
                    .AsArray()
                    .GroupBy(each => (int)each!["cluster"]!)
                    .OrderBy(own => own.Key)
                    .Select(own => own.Sum(each => Term(each!, row))),
            ];
            Near(sums.Select(sum => sum / sums.Sum()), Model.Posteriors(row), 1e-9);
            Near(Math.Log(sums.Sum()), Model.LogDensity(row), 1e-10);
        });
        Near([4 / 7.0, 3 / 7.0], Model.Weights, 1e-6);
    }

    [Fact]
    public void SamplesAndImputedValuesLieOnTheShapes()
    {
        double[] radii = [.. Model.Sample(1000, seed: 1).Select(row => double.Hypot((double)row[0]!, (double)row[1]!))];

        Assert.InRange(radii.Count(radius => Math.Abs(radius - Math.Round(radius)) > 0.3), 0, 20);
        Assert.InRange(radii.Count(radius => radius > 1.5), 520, 620);
        Assert.InRange((double)Model.Impute([2.0, null])[1]!, -0.3, 0.3);
    }

    [Fact]
    public void EveryOtherCutIsNestedAndHasTheSameDensity()
    {
        MixtureModel[] cuts =
        [
            .. Enumerable.Range(1, Model.NumberOfComponents).Select(MixtureModel.FromJson(Model.ToJson()).WithNumberOfClusters),
        ];

        Assert.Equal(Enumerable.Range(1, cuts.Length), cuts.Select(cut => cut.NumberOfClusters));
        Assert.Equal(Model.ToJson(), cuts[^1].WithNumberOfClusters(2).ToJson());
        Assert.All(cuts.Zip(cuts.Skip(1)), pair =>
        {
            Assert.Equal(
                pair.Second.NumberOfClusters,
                pair.First.Fitted.Clusters.Zip(pair.Second.Fitted.Clusters).Distinct().Count()
            );
            Assert.Equal(pair.Second.Weights.OrderDescending(), pair.Second.Weights);
            Near(
                RingRows.Select(Model.LogDensity),
                RingRows.Select(MixtureModel.FromJson(pair.Second.ToJson()).LogDensity),
                1e-12
            );
        });
        Fails<ArgumentOutOfRangeException>(
            () => Model.WithNumberOfClusters(cuts.Length + 1),
            $"{cuts.Length} components",
            "fit afresh"
        );
        Fails<ArgumentOutOfRangeException>(() => Model.WithNumberOfClusters(0), "from 1");
    }

    [Fact]
    public void SingleComponentsJoinNearestFirst()
    {
        int[] blobs = Runs(100, 100, 100, 100);
        object?[][] rows = Around(blobs, [(0, 0), (6, 0), (40, 0), (40, 7)]);

        TableFit two = Fit(rows, 4).WithNumberOfClusters(2);

        SameClusters([.. blobs.Select(blob => blob / 2)], Clusters(two.Model, rows));
        Assert.True(two.Report is { NumberOfClusters: 2, NumberOfComponents: 4 });
    }

    [Fact]
    public void ALoadedTransformerGivesOtherCutsWithoutItsLabels()
    {
        var context = new MLContext(1);
        IDataView data = context.View([.. RingRows.Select(row => row.Cast<double>().ToArray())], (input, row) => input.Name =
                row % 50 > 0 ? ""
                : Truth[row] == 0 ? "inner"
                : "outer");
        data = context.Transforms.Conversion.MapValueToKey("Key", "Name").Fit(data).Transform(data);
        var trainer = context.Clustering.Trainers.Mixture(
            new MixtureTrainer.Options { InputColumnNames = ["Features"], LabelColumnName = "Key" }
        );
        MixtureTransformer Reloaded(MixtureTransformer model) => (MixtureTransformer)Views.Load(context.Save(model, data.Schema));

        MixtureTransformer loaded = Reloaded(trainer.Fit(data)),
            five = Reloaded(loaded.WithNumberOfClusters(5)).Update(data);

        Assert.Equal(Truth, loaded.Transform(data).GetColumn<uint>("PredictedLabel").Select(label => (int)label - 1));
        Assert.Equal(5, five.Transform(data).GetColumn<uint>("PredictedLabel").Zip(Truth).Distinct().Count());
        Assert.False(five.GetOutputSchema(data.Schema)["PredictedLabel"].HasKeyValues());
    }

    [Fact]
    public void ALabelWithoutRowsKeepsItsPlaceInEveryCutAndFile()
    {
        int[] classes = [.. Runs(60, 60).Select(blob => 2 * blob)];
        object?[][] rows = Around(classes, [(0, 0), (0, 0), (9, 9)]);
        var table = new TableData(["x", "y"], rows) { Labels = classes };

        MixtureModel model = TableMixture.Fit(table, new() { Covariance = CovarianceType.Full }).Model;

        Assert.Equal(classes, Clusters(MixtureModel.FromJson(model.ToJson()), rows));
        SameClusters(classes, Clusters(model.WithNumberOfClusters(2), rows));
    }

    [Theory]
    [InlineData("[[0, 1]]", "$.hierarchy")]
    [InlineData("[[0, 99]]", "$.hierarchy[0][1]")]
    [InlineData("[[0]]", "two components")]
    [InlineData("reversed", "make each cluster")]
    [InlineData("cluster", "none left out")]
    public void ABrokenHierarchyIsRefused(string change, string phrase)
    {
        JsonNode json = JsonNode.Parse(Model.ToJson())!;
        if (change == "cluster")
            json["components"]![0]!["cluster"] = 5;
        else if (change == "reversed")
            json["hierarchy"] = new JsonArray([.. json["hierarchy"]!.AsArray().Reverse().Select(join => join!.DeepClone())]);
        else
            json["hierarchy"] = JsonNode.Parse(change);

        Fails<InvalidDataException>(() => MixtureModel.FromJson(json.ToJsonString()), phrase);
    }
}
