using Microsoft.ML;

namespace MLNet.Mixtures.Tests;

/// <summary>What weights are evidence of.</summary>
public sealed class WeightTests
{
    private static readonly int[] Groups = Runs(300, 260, 240);

    private static readonly double[][] Rows = Make(
        1,
        Groups,
        (j, random) => [.. Enumerable.Range(0, 4).Select(f => random.NextNormal(f == j ? 5 : 0))]
    );

    [Theory]
    [InlineData(10, 1, false)]
    [InlineData(10, 1, true)]
    [InlineData(2000, 1, true)]
    [InlineData(2000, 1.5, false)]
    [InlineData(1e-3, 0.5, false)]
    public void SurveyWeightsAreWarnedOfAndCanBeReadAsSuch(double mean, double spread, bool whole)
    {
        double[] weights = Survey(mean, spread);
        var data = new TrainingData(Rows) { Weights = weights.Select(weight => whole ? Math.Ceiling(weight) : weight) };

        var (model, report) = GaussianMixture.Fit(data, new() { WeightKind = WeightKind.Sampling });

        SameClusters(Groups, Labels(model, Rows), allowed: 4);
        Assert.Equal((3, 0), (report.NumberOfClusters, report.Warnings.Count));
        Warns(GaussianMixture.Fit(data, new() { MaximumNumberOfClusters = 6 }).Report, "The weights", "WeightKind to Sampling");
    }

    [Fact]
    public void SamplingWeightsAreFrequenciesThatSumToTheEffectiveNumberOfRows()
    {
        double[] weights = Survey(2000, 1);
        double effective = Math.Pow(weights.Sum(), 2) / weights.Sum(weight => weight * weight),
            factor = effective / weights.Sum();
        var (sampling, counting) = (Textbook(StartAt(Rows[0], Rows[^1]), 5), Textbook(StartAt(Rows[0], Rows[^1]), 5));
        sampling.WeightKind = WeightKind.Sampling;
        var (raw, scaled) = (
            new TrainingData(Rows) { Weights = weights },
            new TrainingData(Rows) { Weights = weights.Select(weight => weight * factor) }
        );

        var (actual, expected) = (GaussianMixture.Fit(raw, sampling), GaussianMixture.Fit(scaled, counting));

        Near(expected.Model, actual.Model, 1e-10);
        Near([effective, expected.Report.Bic], [actual.Report.TotalWeight, actual.Report.Bic], 1e-10);
        Near(expected.Update(scaled).Model, actual.Update(raw).Model, 1e-10);
    }

    [Fact]
    public void ALoadedModelStillReadsSamplingWeights()
    {
        var context = new MLContext(1);
        IDataView data = context.View(Rows, (input, _) => input.Weight = 500);
        var options = new GaussianMixtureTrainer.Options { ExampleWeightColumnName = "Weight", WeightKind = WeightKind.Sampling };

        var loaded = (GaussianMixtureTransformer)
            Views.Load(context.Save(context.Clustering.Trainers.GaussianMixture(options).Fit(data), data.Schema));

        Near([800, 800], [loaded.Report.TotalWeight, loaded.Update(data).Report.TotalWeight], 1e-12);
    }

    [Fact]
    public void TheSearchCannotTellWeightThreeFromThreeCopies()
    {
        for (int seed = 0; seed < 5; seed++)
        {
            double[][] rows = RandomModel(3, 5, 6, seed).Sample(93, seed);

            MixtureFit weighted = GaussianMixture.Fit(new TrainingData(rows) { Weights = rows.Select(_ => 3.0) }),
                copied = GaussianMixture.Fit([.. rows, .. rows, .. rows]);

            Assert.Equal(copied.Report.Covariance, weighted.Report.Covariance);
            Near(copied.Model, weighted.Model, 1e-6);
            Assert.DoesNotContain(weighted.Report.Warnings, warning => warning.Contains("WeightKind", StringComparison.Ordinal));
        }
    }

    [Fact]
    public void TheCountsOfAHistogramAreNotWarnedOf()
    {
        var histogram = Make(1, Runs(5000, 5000), (j, random) => [Math.Round(random.NextNormal(60 + 80 * j, 10))])
            .CountBy(row => row[0])
            .ToArray();

        var report = GaussianMixture
            .Fit(
                new TrainingData(histogram.Select(bin => new[] { bin.Key }))
                {
                    Weights = histogram.Select(bin => (double)bin.Value),
                }
            )
            .Report;

        Assert.Equal((2, 0), (report.NumberOfClusters, report.Warnings.Count));
    }

    private static double[] Survey(double mean, double spread) =>
        [
            .. Make(2, Groups, (_, random) => [mean * Math.Exp(random.NextNormal(-spread * spread / 2, spread))])
                .Select(row => row[0]),
        ];
}
