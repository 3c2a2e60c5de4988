using MathNet.Numerics.Distributions;
using Microsoft.ML;

namespace MLNet.Mixtures.Tests;

/// <summary>Training rows that must not hide anomalies, and clean ones that must not raise false alarms.</summary>
public sealed class ThresholdTests
{
    [Theory]
    [InlineData("flag", 0.01)]
    [InlineData("flag", 0.03)]
    [InlineData("flag", 0.07)]
    [InlineData("code", 0.03)]
    [InlineData("amount", 0.03)]
    [InlineData("skewed amount", 0.03)]
    public void AnUncommonValueHidesNothingAndIsNotAllTheAlarms(string kind, double share)
    {
        double Harmless(Random random) =>
            (kind, random.NextFlag(share)) switch
            {
                ("code", var set) => set == 1 ? 7 : -random.Next(2),
                ("amount", var set) => set * random.NextNormal(50, 10),
                ("skewed amount", var set) => set * Math.Exp(random.NextNormal(3)),
                (_, var set) => set,
            };
        double[][] Rows(int seed, int count) =>
            Make(seed, Runs(count), (_, random) =>
                [random.NextNormal(), random.NextNormal(), random.NextNormal(), Harmless(random)]
            );

        var detector = GaussianMixture.FitDetector(Rows(1, 3000));

        double[][] alarms = [.. Rows(2, 20_000).Where(row => detector.IsAnomaly(row))];
        Assert.True(detector.IsAnomaly([6, 0, 0, 0]));
        Assert.InRange(alarms.Length / 20_000.0, 0.005, 0.016);
        Assert.InRange(alarms.Average(row => row[3] > 0 ? 1.0 : 0), share, 0.6);
        Assert.Empty(detector.Warnings);
    }

    [Fact]
    public void AConstantFeaturesToleranceDoesNotDependOnTheConstant()
    {
        double[] Scores(double constant)
        {
            double[][] rows = Make(1, Runs(2000), (_, random) => [random.NextNormal(), constant]);
            var detector = GaussianMixture.FitDetector(new TrainingData(rows) { FeatureNames = ["load", "volts"] });
            Warns(detector.Warnings, "constant in feature 1 ('volts')");
            Assert.True(detector.IsAnomaly([0, constant - 1]));
            return [detector.Score([0, constant - 50]), detector.Score([1, constant]), detector.Threshold];
        }

        Near(Scores(0), Scores(230), 1e-6);
        Near(Scores(0), Scores(-1e6), 1e-6);
    }

    [Theory]
    [InlineData(-9999, 0)]
    [InlineData(30, 1)]
    [InlineData(0, 100)]
    public void MoreGrossOutliersThanTheContaminationHideNothingAndAreWarnedOf(double centre, double deviation)
    {
        double[][] rows = Blobs(1, (2000, [0, 0], 1), (60, [centre, centre], deviation));

        var detector = GaussianMixture.FitDetector(rows);

        Assert.All(
            [
                [1000, 1000],
                [9, 0],
            ],
            (double[] row) => Assert.True(detector.IsAnomaly(row))
        );
        Assert.InRange(rows.Count(row => detector.IsAnomaly(row)), 58, 64);
        Assert.Matches(
            @"^More rows look anomalous than the contamination allows: (2\.9|3|3\.1)% of",
            Assert.Single(detector.Warnings)
        );
        Assert.Empty(detector.WithContamination(0.05).Warnings);
        Assert.InRange(rows.Count(row => detector.WithContamination(0.05).IsAnomaly(row)), 90, 115);
    }

    [Theory]
    [InlineData(60, 1, false)]
    [InlineData(300, 7, false)]
    [InlineData(2000, 60, true)]
    public void PlaceholdersHideNothingAmongFewRowsOrAmongRatings(int count, int placeholders, bool rounded)
    {
        double[][] rows = Blobs(1, (count, [0, 0], 1), (placeholders, [-9999, -9999], 0));

        var detector = GaussianMixture.FitDetector(rows.Select(row => rounded ? [Math.Round(row[0]), Math.Round(row[1])] : row));

        Assert.True(detector.IsAnomaly([12, 0]));
        Warns(detector.Warnings, "More rows look anomalous");
    }

    [Fact]
    public void ALoadedDetectorStillKeepsItsThresholdBelowGrossOutliers()
    {
        var context = new MLContext(1);
        IDataView data = context.View(Blobs(1, (2000, [0, 0], 1), (60, [-9999, -9999], 0)));
        var model = context.AnomalyDetection.Trainers.GaussianMixture().Fit(data);

        var loaded = (GaussianMixtureAnomalyTransformer)Views.Load(context.Save(model, data.Schema));

        Assert.Equal(model.Detector.Warnings, loaded.Detector.Warnings);
        Assert.Equal(model.Threshold, loaded.WithContamination(0.001).Threshold);
    }

    [Theory]
    [InlineData("log-normal")]
    [InlineData("Cauchy")]
    [InlineData("counts")]
    [InlineData("uniform")]
    public void CleanRowsOfAnyShapeKeepTheirFalseAlarmRate(string kind)
    {
        double Value(Random random) =>
            kind switch
            {
                "log-normal" => Math.Exp(random.NextNormal(0, 2)),
                "Cauchy" => Cauchy.Sample(random, 0, 1),
                "counts" => Poisson.Sample(random, 0.5),
                _ => random.NextDouble(),
            };
        double[][] Rows(int seed, int count) =>
            Make(seed, Runs(count), (_, random) => [Value(random), Value(random), Value(random)]);

        var detector = GaussianMixture.FitDetector(Rows(1, 8000));

        Assert.InRange(Rows(2, 20_000).Average(row => detector.IsAnomaly(row) ? 1.0 : 0), 0.006, 0.014);
        Assert.Empty(detector.Warnings);
    }
}
