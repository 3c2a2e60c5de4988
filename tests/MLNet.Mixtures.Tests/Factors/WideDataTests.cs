using MathNet.Numerics.LinearAlgebra;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Tests;

/// <summary>What the default search makes of many features.</summary>
public sealed class WideDataTests
{
    [Theory]
    [InlineData(true, 4, 1)]
    [InlineData(true, 2, 2)]
    [InlineData(false, 3, 3)]
    public void UnitLengthEmbeddingsWithCorrelatedNoiseGiveTheTrueClusters(bool tied, int clusters, int seed)
    {
        // The noise spreads each cluster further than the clusters lie apart, so k-means finds nothing.
        GaussianMixtureModel truth = RandomAnalysers(clusters, 260, 5, 14, seed, tied);
        double[][] raw = truth.Sample(250 * clusters, seed),
            rows = [.. raw.Select(row => CreateVector.Dense(row).Add(2).Normalize(2).ToArray())];

        var (model, report) = GaussianMixture.Fit(rows);

        Assert.Equal(
            (clusters, tied ? CovarianceType.TiedFactor : CovarianceType.Factor),
            (report.NumberOfClusters, report.Covariance)
        );
        SameClusters(Labels(truth, raw), Labels(model, rows));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(13)]
    public void TheNumberOfFactorsAndTheirNoiseAreFound(int factors)
    {
        double[][] rows = RandomAnalysers(2, 40, factors, 10, seed: factors).Sample(2000, seed: 1);

        MixtureReport report = GaussianMixture.Fit(rows).Report;

        Assert.Equal(
            (2, CovarianceType.Factor, factors, CovarianceType.Diagonal),
            (report.NumberOfClusters, report.Covariance, report.NumberOfFactors, report.FactorNoise)
        );
        Assert.Contains($"Factor ({Text.Count(factors, "factor")}, Diagonal noise)", report.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void OneCorrelatedGaussianIsOneCluster()
    {
        MixtureReport report = GaussianMixture.Fit(RandomAnalysers(1, 300, 6, 0, seed: 1).Sample(600, seed: 1)).Report;

        Assert.Equal((1, 6, 0), (report.NumberOfClusters, report.NumberOfFactors, report.Warnings.Count));
    }

    [Fact]
    public void ClearGroupsThatTooFewRowsCannotPayForGetAWarning()
    {
        // Two groups lie eight deviations apart along a factor that is needed anyway, so a second mean only costs.
        int[] groups = Runs(100, 100);
        double[] axis = Blobs(1, (1, new double[1000], 1))[0];
        double[][] rows = Make(1, groups, (group, random) =>
            random.NextNormal(8 * group) is var along ? [.. axis.Select(loading => random.NextNormal(along * loading))] : []
        );

        var (chosen, given) = (GaussianMixture.Fit(rows).Report, GaussianMixture.Fit(rows, new() { NumberOfClusters = 2 }));

        Assert.Equal(1, chosen.NumberOfClusters);
        Warns(chosen, "clearly apart", "NumberOfClusters");
        SameClusters(groups, Labels(given.Model, rows));
    }

    [Fact]
    public void IntensitiesGetOneNoiseSoThatFeaturesWhichAreOffDoNotDecide()
    {
        // Each picture has one of three shapes, and half of them have faint specks all over an otherwise empty margin.
        int[] shapes = Runs(200, 200, 200);
        double[][] rows = Make(1, shapes, (shape, random) =>
            (random.NextFlag(0.5), random.NextNormal(150, 20)) is var (specks, ink)
                ?
                [
                    .. Enumerable
                        .Range(0, 90)
                        .Select(f =>
                            Math.Max(
                                0,
                                f >= 60 ? specks * random.NextNormal(3) : random.NextNormal(f % 3 == shape ? 0.6 * ink : 0, 40)
                            )
                        ),
                ]
                : []
        );

        var (model, report) = GaussianMixture.Fit(rows, new() { NumberOfClusters = 3 });
        var (likeliest, _) = GaussianMixture.Fit(rows, new() { NumberOfClusters = 3, PreferDistinctClusters = false });

        SameClusters(shapes, Labels(model, rows));
        Assert.Empty(report.Warnings);
        Assert.InRange(Misplaced(shapes, Labels(likeliest, rows)), 100, 600);
    }

    [Theory]
    [InlineData(0.7, 0.3)]
    [InlineData(0.3, 0.02)]
    public void ClassesOfFlagsAreNotExplainedAwayByFactors(double often, double seldom)
    {
        int[] classes = Runs(400, 400, 400);
        double[][] rows = Make(1, classes, (own, random) =>
            [.. Enumerable.Range(0, 60).Select(f => random.NextFlag(f % 3 == own ? often : seldom))]
        );

        var (model, report) = GaussianMixture.Fit(rows);

        SameClusters(classes, Labels(model, rows), allowed: 30);
        Assert.DoesNotContain(report.Candidates, candidate => candidate.NumberOfFactors > 0);
    }

    [Fact]
    public void ColumnsInUnitsOfTheirOwnAreNotTakenForIntensities()
    {
        int[] groups = Runs(200, 200);
        double[][] rows = Make(1, groups, (group, random) =>
            [.. Enumerable.Range(0, 40).Select(f => Math.Exp(random.NextNormal(f > 0 ? group : 10, 0.7)))]
        );

        SameClusters(groups, Labels(GaussianMixture.Fit(rows, new() { NumberOfClusters = 2 }).Model, rows), allowed: 12);
    }

    [Theory]
    [InlineData(CovarianceType.EVE)]
    [InlineData(CovarianceType.VVE)]
    public void SharedAxesSettleAmongManyFeatures(CovarianceType structure)
    {
        double[][] rows = RandomModel(4, 60, 3, seed: 1).Sample(4000, seed: 1);

        MixtureReport report = GaussianMixture.Fit(rows, new() { NumberOfClusters = 4, Covariance = structure }).Report;

        NeverFalls(report.LogLikelihoodTrace);
        Assert.InRange(report.Iterations, 1, 60);
    }
}
