using Microsoft.ML;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

public sealed class WarningTests
{
    private static readonly double[][] Troubled =
    [
        .. ThreeBlobs().Select(row => (double[])[.. row, 7]),
        [double.PositiveInfinity, 0, 7],
    ];

    [Fact]
    public void EachWarningHasAKindBesideItsTextAndKeepsItThroughAModelFile()
    {
        var context = new MLContext(seed: 1);
        IDataView data = context.View(Troubled);
        var fitted = context
            .Clustering.Trainers.GaussianMixture(new GaussianMixtureTrainer.Options { MaximumNumberOfClusters = 2 })
            .Fit(data);

        MixtureReport report = ((GaussianMixtureTransformer)Views.Load(context.Save(fitted, data.Schema))).Report;

        Assert.Equal(
            [WarningKind.SkippedRows, WarningKind.RedundantFeature, WarningKind.ClusterLimit],
            report.WarningDetails.Select(warning => warning.Kind)
        );
        Assert.Equal(fitted.Report.Warnings, report.WarningDetails.Select(warning => warning.Text));
    }

    [Fact]
    public void AFeatureThatAWholeClusterLacksIsNamedAndMissingValuesAtRandomAreNot()
    {
        string[] names = ["Age", "Mortgage"];
        MixtureReport[] Reports(Func<int, Random, bool> isMissing)
        {
            double[][] rows = Make(1, Runs(300, 200), (group, random) =>
                [random.NextNormal(8 * group), isMissing(group, random) ? double.NaN : random.NextNormal()]
            );
            return
            [
                GaussianMixture.Fit(new TrainingData(rows) { FeatureNames = names }).Report,
                TableMixture.Fit(new(names, rows.Select(row => new object[] { row[0], row[1] }))).Report,
            ];
        }

        Assert.All(Reports((group, _) => group == 1), report =>
            Warns(report, WarningKind.LackingFeature, "'Mortgage'", "Cluster 2")
        );
        Assert.All(Reports((_, random) => random.NextDouble() < 0.8), report => Assert.Empty(report.Warnings));
    }

    [Fact]
    public void ADetectorKeepsItsKindsThroughJsonAndReadsAnUnknownOneAsUnspecified()
    {
        string json = GaussianMixture.FitDetector(Troubled).ToJson();
        IEnumerable<WarningKind> Kinds(string text) =>
            GaussianMixtureDetector.FromJson(text).WarningDetails.Select(warning => warning.Kind);

        Assert.Equal([WarningKind.SkippedRows, WarningKind.RedundantFeature, WarningKind.RoughThreshold], Kinds(json));
        Assert.Equal(
            WarningKind.Unspecified,
            Kinds(json.Replace("SkippedRows", "OfALaterRelease", StringComparison.Ordinal)).First()
        );
    }

    [Fact]
    public void LevelsThatDifferOnlyInTheirUnicodeFormAreNamed()
    {
        string[] places = ["Caf\u00E9", "Cafe\u0301", "Bar", "\uD800"];

        MixtureReport report = Fit(Rows(1, Runs(100), (_, random) => [random.NextNormal(), places[random.Next(4)]])).Report;

        Warns(report, WarningKind.SimilarLevels, places[0], places[1]);
    }

    [Fact]
    public void AClusterOfOneRowIsCalledThatAndNotAPointMass()
    {
        MixtureReport report = GaussianMixture.Fit([.. ThreeBlobs(), [90, 90]], new() { NumberOfClusters = 4 }).Report;

        Assert.Equal(WarningKind.SmallCluster, report.WarningDetails.Single().Kind);
        Warns(report, "Cluster 4 has a single row", "TrimmedFraction");
    }
}
