using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Tests;

public sealed class DetectorTests
{
    private static readonly GaussianMixtureModel Source = RandomModel(3, 5, 6, seed: 1);
    private static readonly double[][] Fresh = Source.Sample(20_000, seed: 99);
    private static readonly GaussianMixtureDetector Detector = GaussianMixture.FitDetector(Source.Sample(8000, seed: 1));

    [Fact]
    public void ContaminationIsTheShareOfFreshRowsFlagged()
    {
        Assert.InRange(Flagged(Detector, Fresh), 0.007, 0.014);
        Assert.InRange(Flagged(Detector.WithContamination(0.1), Fresh), 0.09, 0.11);
        Assert.InRange(Flagged(Detector.WithThreshold(0), Fresh), 0.48, 0.52);
        Assert.InRange(Flagged(Detector, WithMissing(Fresh, 0.2, seed: 1)), 0.003, 0.02);
    }

    [Fact]
    public void TheThresholdHoldsWhereTheMixturesOverfit()
    {
        var source = RandomModel(2, 20, 6, seed: 2);
        double[] shares =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(seed =>
                    Flagged(
                        GaussianMixture.FitDetector(source.Sample(800, seed), new() { Contamination = 0.05 }),
                        source.Sample(4000, seed: 99)
                    )
                ),
        ];

        Assert.InRange(shares.Average(), 0.03, 0.065);
    }

    [Fact]
    public void TailProbabilitiesAreNearUniform() =>
        Near(Fresh.Select((_, i) => (i + 0.5) / Fresh.Length), Fresh.Select(row => Detector.TailProbability(row)).Order(), 0.025);

    [Fact]
    public void TheScoreKeepsRisingWithDistanceAndInfinityIsFlagged()
    {
        double[][] rows = [.. Enumerable.Range(2, 140).Select(power => new[] { Math.Pow(10, power), 0, 0, 0, 0 })];
        double[] scores = [.. rows.Select(row => (double)(float)Detector.Score(row))];

        Assert.Equal(scores.Distinct().Order(), scores);
        Assert.All(
            [
                [double.MaxValue, double.MinValue, 0, 0, 0],
                [0, double.NegativeInfinity, 0, 0, 0],
                rows[0],
            ],
            (double[] row) =>
            {
                Assert.True(Detector.IsAnomaly(row));
                Assert.InRange(Detector.TailProbability(row), 0, 1e-6);
                Assert.DoesNotContain(double.NaN, Detector.FeatureContributions(row));
            }
        );
    }

    [Fact]
    public void ContributionsOfOneGaussianAreItsConditionalDeviations()
    {
        var detector = GaussianMixture.FitDetector(
            Fresh[..500],
            new() { NumberOfClusters = 1, Covariance = CovarianceType.Full }
        );
        GaussianComponent component = Assert.Single(Assert.Single(detector.Models).Components);
        Assert.All(WithMissing(Fresh[..30], 0.2, seed: 1), row =>
            Near(
                row.Select(
                    (value, f) =>
                        Naive.Given(component, [.. row.Select((other, g) => g == f ? double.NaN : other)])
                            is var (mean, covariance)
                        && !double.IsNaN(value)
                            ? Math.Abs(value - mean[f]) / Math.Sqrt(covariance[f, f])
                            : 0
                ),
                detector.FeatureContributions(row),
                1e-6
            )
        );
    }

    [Fact]
    public void TheReasonsOfOneGaussianGiveItsConditionalRange()
    {
        var detector = GaussianMixture.FitDetector(
            Fresh[..500],
            new() { NumberOfClusters = 1, Covariance = CovarianceType.Full }
        );
        var (mean, covariance) = Naive.Given(detector.Models[0].Components[0], [1, double.NaN, double.NaN, 2, 3]);

        AnomalyReason reason = detector.Reasons([1, double.NaN, 1e6, 2, 3], 9).Single(each => each.Feature == "Features[2]");

        double reach = 1.959964 * Math.Sqrt(covariance[2, 2]);
        Near(
            [mean[2] - reach, mean[2], mean[2] + reach],
            [reason.ExpectedLow!.Value, (double)reason.Expected, reason.ExpectedHigh!.Value],
            1e-5
        );
        Assert.Equal(1e6, reason.Seen);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheCorruptedFeatureLeadsEvenWhenItsValueIsOrdinaryAlone(bool ordinary)
    {
        double[] correlated = [.. Enumerable.Range(0, 36).Select(cell => cell % 7 == 0 ? 1 : 0.95)];
        var source = Model(Gaussian(0.6, new double[6], correlated), Gaussian(0.4, [3, -3, 3, -3, 3, -3], correlated));
        var detector = GaussianMixture.FitDetector(source.Sample(3000, seed: 1));

        double leading = source
            .Sample(600, seed: 2)
            .Select(
                (row, i) =>
                {
                    row[i % 6] += ordinary ? -1.5 * Math.Sign(row[i % 6]) : 12;
                    return Vectors.IndexOfMax(detector.FeatureContributions(row)) == i % 6 ? 1.0 : 0;
                }
            )
            .Average();

        Assert.InRange(leading, 0.9, 1);
    }

    [Fact]
    public void AClumpOfAnomaliesInTheTrainingRowsIsNotLearned()
    {
        double[][] rows = Blobs(1, (1500, [0, 0], 1), (1400, [8, 0], 1), (90, [4, 9], 0.4));
        bool OutscoresFiveDeviations(double trimmed) =>
            GaussianMixture.FitDetector(rows, new() { TrimmedFraction = trimmed }) is var detector
            && detector.Score([4, 9]) > detector.Score([0, -5]);

        Assert.True(OutscoresFiveDeviations(0.1));
        Assert.False(OutscoresFiveDeviations(0));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(1)]
    [InlineData(3)]
    public void ARealClusterOfATenthIsKept(double deviation)
    {
        double[][] rows = Blobs(1, (2700, [0, 0, 0], 1), (300, [30, 0, 0], deviation));

        var detector = GaussianMixture.FitDetector(rows);
        var model = GaussianMixture.Fit(rows, new() { NumberOfClusters = 2, TrimmedFraction = 0.15 }).Model;

        Assert.True(detector.IsAnomaly([15, 0, 0]));
        Assert.InRange(detector.TailProbability([30, 0, 0]), 0.08, 1);
        Assert.InRange(model.Components[1].Weight, 0.08, 0.13);
        Near([30, 0, 0], model.Components[1].Mean, 0.2 * deviation);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(null)]
    public void TrimmedClusteringIgnoresScatteredOutliers(int? clusters)
    {
        double[][] rows = [.. ThreeBlobs(), .. Blobs(2, (15, [0, 0], 100))];
        Assert.All(Enum.GetValues<MixtureSolver>(), solver =>
        {
            var (model, report) = GaussianMixture.Fit(
                rows,
                new()
                {
                    NumberOfClusters = clusters,
                    TrimmedFraction = 0.06,
                    Solver = solver,
                }
            );
            Near([0, 0, 10, 1, 4, 10], model.Components.SelectMany(component => component.Mean), 0.3);
            Assert.Equal(315 - 18, report.RowCount);
            Warns(report, "Trimmed 18 rows");
        });
    }

    [Fact]
    public void OptionsNarrowTheMixturesAndAreChecked()
    {
        Assert.Equal([1, 1, 2, 2, 4, 4, 8, 8, 16, 16], Detector.Models.Select(model => model.Components.Count));
        Assert.Empty(Detector.Warnings);
        Assert.Equal(
            [3, 3],
            GaussianMixture
                .FitDetector(ThreeBlobs(), new() { NumberOfClusters = 3 })
                .Models.Select(model => model.Components.Count)
        );
        Assert.Contains("rough", Assert.Single(GaussianMixture.FitDetector(ThreeBlobs()).Warnings), StringComparison.Ordinal);
        Fails<ArgumentException>(() => GaussianMixture.FitDetector(Fresh, new() { Contamination = 1 }), "Contamination is 1");
        Fails<ArgumentException>(() => Detector.WithThreshold(double.NaN), "threshold is NaN");
    }

    private static double Flagged(GaussianMixtureDetector detector, double[][] rows) =>
        rows.Average(row => detector.IsAnomaly(row) ? 1.0 : 0);
}
