using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.Mixtures.Tests;

/// <summary>Bits, exact zeros, one-hot columns and text, with default options.</summary>
public sealed class DiscreteDataTests
{
    private const int Seeds = 5;

    [Theory]
    [InlineData(180, 0)]
    [InlineData(300, 0)]
    [InlineData(420, 0)]
    [InlineData(180, 3)]
    public void ExactZerosAreAClusterBesideTwoOfAmounts(int zeros, double jitter)
    {
        int[] groups = Runs(zeros, 300 - zeros / 2, 300 - zeros / 2);
        double[] means = [0, 3000, 12000],
            deviations = [jitter, 600, 2000];
        for (int seed = 0; seed < 2 * Seeds; seed++)
        {
            double[][] rows = Make(seed, groups, (j, random) => [Math.Round(random.NextNormal(means[j], deviations[j]), 2)]);

            var model = GaussianMixture.Fit(rows, new() { NumberOfClusters = seed % 2 == 0 ? 3 : null, Seed = seed }).Model;

            Near([1, 1.25, 2], model.Components.Select(component => 1 + component.Mean[0] / 12000).Order(), 0.025);
            SameClusters(groups, Labels(model, rows), allowed: 2);
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2)]
    public void BlackPixelsAreOneClusterAndTheRestAnother(int? clusters)
    {
        double[][] rows = Make(1, Runs(5600, 2400), (j, random) => [j * Math.Round(random.NextNormal(90, 25))]);

        var (model, report) = GaussianMixture.Fit(rows, new() { NumberOfClusters = clusters });

        Near([0.7, 0, 1.0 / 12, 0.3, 90, 625], Numbers(model), 0.05);
        Near(model.LogDensities(rows).Sum(), report.LogLikelihood, 1e-12);
        Warns(report, WarningKind.VarianceFloor, "Cluster 1", "one value of feature 0");
    }

    [Theory]
    [InlineData(2, 100, 10)]
    [InlineData(3, 200, 32)]
    [InlineData(2, 10_000, 16)]
    public void GroupsOfNoisyBitsAreFoundAndCounted(int classes, int size, int bits)
    {
        int[] groups = Runs([.. Enumerable.Repeat(size, classes)]);
        for (int seed = 0; seed < 2 * Seeds; seed++)
        {
            double[][] rows = Make(seed, groups, (j, random) =>
                [.. Enumerable.Range(0, bits).Select(f => Math.Abs((j == 2 ? f % 2 : j) - random.NextFlag(0.05)))]
            );

            var model = GaussianMixture.Fit(rows, new() { NumberOfClusters = seed % 2 == 0 ? classes : null, Seed = seed }).Model;

            SameClusters(groups, Labels(model, rows));
        }
    }

    [Theory]
    [InlineData(new double[] { 1, 2, 2, 3, 3, 3, 4, 4, 5 }, 2)]
    [InlineData(new double[] { 0, 1 }, 8)]
    [InlineData(new double[] { 0, 0, 0, 0, 0, 0, 0, 0, 0, 1 }, 8)]
    public void UnrelatedRatingsOrFlagsAreOneCluster(double[] values, int features) =>
        Assert.Single(GaussianMixture.Fit(Make(1, Runs(400), (_, random) => random.GetItems(values, features))).Model.Components);

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(8)]
    public void AnUnrelatedOneHotColumnDoesNotHideClusters(int levels)
    {
        int[] groups = Runs(200, 200, 200);
        for (int seed = 0; seed < Seeds; seed++)
        {
            double[][] rows = Make(seed, groups, (j, random) =>
                random.Next(levels) is var hot
                    ?
                    [
                        random.NextNormal(6 * j),
                        random.NextNormal(),
                        .. Enumerable.Range(0, levels).Select(level => level == hot ? 1.0 : 0),
                    ]
                    : []
            );

            Assert.All([3, null], (int? clusters) =>
                SameClusters(
                    groups,
                    Labels(GaussianMixture.Fit(rows, new() { NumberOfClusters = clusters, Seed = seed }).Model, rows),
                    allowed: 6
                )
            );
        }
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.5)]
    [InlineData(0.9)]
    public void UnrelatedExactZerosDoNotTakeAGivenComponent(double zeros)
    {
        int[] groups = Runs(200, 200, 200);
        double[][] rows = Make(1, groups, (j, random) =>
            [random.NextNormal(8 * j), random.NextFlag(1 - zeros) * random.NextNormal(50, 15)]
        );
        int Missed(bool preferDistinct) =>
            Misplaced(
                groups,
                Labels(
                    GaussianMixture.Fit(rows, new() { NumberOfClusters = 3, PreferDistinctClusters = preferDistinct }).Model,
                    rows
                )
            );

        Assert.InRange(Missed(preferDistinct: true), 0, 2);
        if (zeros >= 0.5)
            Assert.InRange(Missed(preferDistinct: false), 100, 600);
    }

    [Fact]
    public void AFlagThatDividesTheClustersIsNamed()
    {
        double[][] rows = Make(1, Runs(200, 200), (j, random) => [random.NextNormal(8 * j), 5, j]);

        Warns(
            GaussianMixture.Fit(new TrainingData(rows) { FeatureNames = ["x", "five", "member"] }).Report,
            "one value of feature 2 ('member')"
        );
    }

    [Fact]
    public void TopicsAreFoundInFeaturizedText()
    {
        int[] topics = Runs(100, 100, 100);
        for (int seed = 0; seed < 3; seed++)
        {
            var (random, context) = (new Random(seed), new MLContext(seed));
            string[] Words(int count) =>
                [.. Enumerable.Range(0, count).Select(_ => random.GetString("abcdefghijklmnopqrstuvwxyz", 6))];
            string[][] vocabularies = [Words(20), Words(20), Words(20), Words(60)];
            Document[] documents =
            [
                .. topics.Select(topic => new Document(
                    string.Join(
                        ' ',
                        Enumerable.Range(0, 20).Select(_ => random.GetItems(vocabularies[random.Next(2) == 0 ? topic : 3], 1)[0])
                    )
                )),
            ];
            IDataView data = context.Data.LoadFromEnumerable(documents);

            var model = context
                .Transforms.Text.FeaturizeText("Features", nameof(Document.Text))
                .Append(context.Clustering.Trainers.GaussianMixture(numberOfClusters: 3))
                .Fit(data);

            SameClusters(topics, [.. model.Transform(data).GetColumn<uint>("PredictedLabel").Select(label => (int)label)]);
        }
    }

    [Fact]
    public void ANamedModelGetsItsTextbookVariancesAndAChosenOneIsHeldAboveRounding()
    {
        double[][] rows = [.. Runs(97, 3).Select(flag => new double[] { flag })];
        double Variance(CovarianceType? structure) =>
            GaussianMixture.Fit(rows, new() { NumberOfClusters = 1, Covariance = structure }).Model.Components[0].Covariance[
                0,
                0
            ];

        Near([0.97 * 0.03, 1.0 / 12], [Variance(CovarianceType.Full), Variance(null)], 1e-12);
    }

    private sealed record Document(string Text);
}
