using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Tests;

/// <summary>What is particular to counts. <see cref="ConformanceTests"/> has the rest.</summary>
public sealed class CountTests
{
    [Fact]
    public void OneComponentHasScipysLikeliestParametersAndQuantiles() =>
        Assert.All(Reference("negative-binomial.json")["cases"]!.AsArray(), expected =>
        {
            var layout = new BlockLayout(0, new BlockFeature(Blocks.Of(FeatureKind.Count)!));
            LocalRows rows = new TrainingData(Flatten(expected!["counts"]).Chunk(1)).Collect(new(), SlabStore.InMemory());
            Statistics Pass(IndependentParameters own) => rows.Pass(Mixture.Of(Density.Of(null, own)), new(ScatterKind.Diagonal));
            double[] sums = Pass(IndependentParameters.Blank(layout)).MomentsOf(0).Sums;

            var fitted = IndependentParameters.Estimate(layout, sums, rows.TotalWeight);

            Near([1, (double)expected["mean"]!, (double)expected["size"]!], fitted.Values, 1e-5);
            Near((double)expected["logLikelihood"]!, Pass(fitted).LogLikelihood, 1e-9);
            Assert.Equal((double)expected["logLikelihood"]!, fitted.LogLikelihood(sums), tolerance: 1e-8 * sums[1]);
            Assert.Equal(Flatten(expected["quantiles"]), Flatten(expected["shares"]).Select(fitted.DistributionAt(0).Quantile));
        });

    [Fact]
    public void CountsBesideOtherColumnsGiveTheirClustersAndStayCounts()
    {
        int[] groups = Runs(300, 200, 200);
        object?[][] rows = Rows(1, groups, (group, random) =>
            [Poisson.Sample(random, new[] { 0.5, 12, 60 }[group]), Poisson.Sample(random, 3), random.NextNormal(3 * group)]
        );

        var (model, report) = TableMixture.Fit(
            new(["Visits", "Calls", "Age"], rows),
            new() { FeatureKinds = Counts("Visits", "Calls") }
        );

        SameClusters(groups, Clusters(model, rows), allowed: 5);
        Assert.Equal(
            ["Visits: count", "Calls: count, the same in all clusters"],
            report.Features.Take(2).Select(feature => $"{feature}")
        );
        Assert.InRange((double)model.Impute([null, 3, 6.5])[0]!, 55, 65);
        Assert.Equal(
            60,
            (double)model.Profile().Clusters[model.Predict([60, 3, 6])].Traits.Single(trait => trait.Feature == "Visits").Typical,
            tolerance: 2
        );
        Assert.All(model.Sample(200, seed: 1), row =>
            Assert.True(row[0] is double count && count >= 0 && double.IsInteger(count))
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    public void AConstantCountIsFitted(int count)
    {
        object?[][] rows = Rows(1, Runs(50), (_, random) => [count, random.NextNormal()]);

        MixtureModel model = TableMixture.Fit(new(["A", "B"], rows), new() { FeatureKinds = Counts("A") }).Model;

        Assert.Equal(count, (double)model.Impute([null, 0])[0]!);
    }

    /// <summary>Kinds are checked on a sample, so the bad row is put among many.</summary>
    [Theory]
    [InlineData(-1, 50)]
    [InlineData(2.5, 50)]
    [InlineData(-1, 40_000)]
    public void AValueThatIsNoCountIsRefusedInTrainingAndHasNoDensity(double value, int size)
    {
        object?[][] rows = Rows(1, Runs(size), (_, random) => [Poisson.Sample(random, 3)]);
        var options = new TableOptions { FeatureKinds = Counts("A"), NumberOfClusters = 1 };
        TableFit fit = TableMixture.Fit(new(["A"], rows), options);

        Fails<ArgumentException>(
            () => TableMixture.Fit(new(["A"], [.. rows, [value]]), options),
            "'A'",
            "whole numbers",
            "FeatureKinds"
        );
        Fails<ArgumentException>(
            () =>
                fit.Update(
                    new(
                        ["A"],
                        [
                            [value],
                        ]
                    )
                ),
            "'A'",
            "whole numbers"
        );
        Assert.Equal((double.NegativeInfinity, -1), (fit.Model.LogDensity([value]), fit.Model.Predict([value])));
    }

    [Fact]
    public void TextIsNoCount() =>
        Fails<ArgumentException>(
            () =>
                TableMixture.Fit(
                    new(
                        ["A"],
                        [
                            ["one"],
                            ["two"],
                        ]
                    ),
                    new() { FeatureKinds = Counts("A") }
                ),
            "'A'",
            "Count"
        );

    [Fact]
    public void OnlyAModelWithACountNeedsTheSecondVersionOfItsJson()
    {
        static int VersionOf(string block) => (int)JsonNode.Parse(BlockExample.Of(block).Fit.Model.ToJson())!["version"]!;

        Assert.Equal((1, 2), (VersionOf("normal"), VersionOf("negativeBinomial")));
    }

    /// <summary>The file is never made again.</summary>
    [Fact]
    public void ASavedModelOfThatVersionScoresAsItDid()
    {
        JsonNode saved = Reference("models/table-json-2-count.json");
        var model = MixtureModel.FromJson(saved["model"]!.ToJsonString());

        Near(Flatten(saved["logDensities"]), Flatten(saved["rows"]).Chunk(3).Select(row => model.LogDensity([row])), 1e-9);
        Assert.Equal(
            [FeatureKind.Count, FeatureKind.Count, FeatureKind.Continuous],
            model.Features.Select(feature => feature.Kind)
        );
    }

    private static Dictionary<string, FeatureKind> Counts(params string[] names) =>
        names.ToDictionary(name => name, _ => FeatureKind.Count);
}
