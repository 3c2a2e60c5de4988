namespace MLNet.Mixtures.Tests;

/// <summary>Features that repeat others, in rows with missing values.</summary>
public sealed class RedundancyTests
{
    [Fact]
    public void OneMissingValueDoesNotHideACopyInOtherUnits()
    {
        double[][] rows = [.. Csv("faithful.csv").Select(row => new[] { row[0], row[1], 60 * row[0] })];
        MixtureReport whole = GaussianMixture.Fit(rows).Report;
        rows[7][1] = double.NaN;

        var (model, report) = GaussianMixture.Fit(rows);

        Assert.Equal((3, 3), (whole.NumberOfClusters, report.NumberOfClusters));
        Warns(report, "without feature 2");
        Near(model.LogDensities(rows).Sum(), report.LogLikelihood, 1e-9);
    }

    [Theory]
    [InlineData(0.02, 600)]
    [InlineData(0.3, 600)]
    [InlineData(0.1, 20_000)]
    public void ASumIsFoundWhereFewRowsAreWhole(double missing, int count)
    {
        double[][] rows =
        [
            .. RandomModel(2, 10, 8, seed: 1).Sample(count, seed: 1).Select(row => (double[])[.. row, row[0] + 2 * row[1]]),
        ];

        var report = GaussianMixture.Fit(WithMissing(rows, missing, seed: 1), new() { Covariance = CovarianceType.Full }).Report;

        Assert.Equal(2, report.NumberOfClusters);
        Assert.Matches("without feature (0|1|10): it repeats", Assert.Single(report.Warnings));
    }

    [Fact]
    public void OfTwoCopiesTheOneWithMoreMissingValuesIsSetAside() =>
        Warns(
            GaussianMixture
                .Fit(ThreeBlobs().Select((row, i) => new[] { i % 2 == 0 ? double.NaN : row[0], row[1], row[0] }))
                .Report,
            "without feature 0:"
        );

    [Theory]
    [InlineData(60, 20, 0.4)]
    [InlineData(40, 8, 0.6)]
    [InlineData(500, 6, 0.3)]
    public void MissingValuesAloneMakeNoFeatureRedundant(int count, int features, double missing)
    {
        double[][] rows = WithMissing(RandomModel(1, features, 0, seed: 1).Sample(count, seed: 1), missing, seed: 1);

        var report = GaussianMixture.Fit(rows, new() { NumberOfClusters = 1, Covariance = CovarianceType.Diagonal }).Report;

        Assert.Equal(2 * features, report.ParameterCount);
    }
}
