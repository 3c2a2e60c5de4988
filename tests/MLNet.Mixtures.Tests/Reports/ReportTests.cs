using Microsoft.ML;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

public sealed class ReportTests
{
    [Theory]
    [InlineData(0, CovarianceType.Full)]
    [InlineData(1, CovarianceType.Tied)]
    [InlineData(2, CovarianceType.Tied)]
    public void TheCriteriaAndTheEntropyAreMclusts(int index, CovarianceType structure)
    {
        var expected = Reference("mclust-bootstrap.json")["cases"]![index]!;

        MixtureReport report = GaussianMixture
            .Fit(
                Csv((string)expected["file"]!),
                new()
                {
                    NumberOfClusters = (int)expected["clusters"]!,
                    Covariance = structure,
                    OptimizationTolerance = 1e-12,
                }
            )
            .Report;

        Near([(double)expected["aic"]!, (double)expected["icl"]!], [report.Aic, report.Icl], 1e-5);
        Near((double)expected["entropy"]!, report.Entropy, 1e-3);
    }

    [Theory]
    [InlineData(500, 1e-9)]
    [InlineData(100_000, 0.03)]
    public void TheEntropyIsThatOfThePosteriorsByWeight(int count, double tolerance)
    {
        double[][] rows = WithMissing(StartAt([0, 0], [3, 0]).Sample(count, seed: 1), 0.05, seed: 1);
        double[] weights = [.. rows.Select((_, i) => 1.0 + i % 3)];

        var (model, report) = GaussianMixture.Fit(
            new TrainingData(rows) { Weights = weights },
            new() { NumberOfClusters = 2, Covariance = CovarianceType.Tied }
        );

        Near(model.Posteriors(rows).Zip(weights, (row, weight) => weight * Entropy(row)).Sum(), report.Entropy, tolerance);
    }

    [Fact]
    public void ATablesEntropyIsOverClustersAndIsUnknownOnceTheyAreRegrouped()
    {
        object?[][] rows = ShapeSamples.Moons(Runs(300, 250));

        TableFit fit = Fit(rows);

        Assert.True(fit.Report.NumberOfComponents > fit.Report.NumberOfClusters);
        Near(fit.Model.Posteriors(rows).Sum(Entropy), fit.Report.Entropy, 1e-9);
        Assert.Equal(double.NaN, fit.WithNumberOfClusters(3).Report.Icl);
        Assert.Contains("K counts components", $"{fit.Report}", StringComparison.Ordinal);
    }

    [Fact]
    public void ACloseSizeIsNamedAlsoAfterLoadingAndAClearChoiceHasNone()
    {
        var context = new MLContext(seed: 1);
        IDataView data = context.View(Csv("faithful.csv"));
        var fitted = context.Clustering.Trainers.GaussianMixture().Fit(data);

        var loaded = (GaussianMixtureTransformer)Views.Load(context.Save(fitted, data.Schema));

        Assert.Equal([2, 4], loaded.Report.CloseCandidates.Select(candidate => candidate.NumberOfClusters).Order());
        Assert.Contains("Nearly as good: 2 or 4 clusters", $"{loaded}", StringComparison.Ordinal);
        Assert.Equal($"{fitted.Report}", $"{loaded.Report}");
        Assert.All(Enumerable.Range(1, 5), seed => Assert.Empty(GaussianMixture.Fit(ThreeBlobs(seed)).Report.CloseCandidates));
    }

    [Fact]
    public void ALowerBicThatLostIsExplained()
    {
        MixtureReport report = GaussianMixture.Fit(Iris, new() { Covariance = CovarianceType.Diagonal }).Report;

        MixtureCandidate lowest = report.Candidates.MinBy(candidate => candidate.Bic)!;
        Assert.NotSame(report.Candidates[0], lowest);
        Assert.Equal(report.Candidates.OrderBy(candidate => candidate.Score), report.Candidates);
        Assert.Contains("Chosen by score", $"{report}", StringComparison.Ordinal);
        Assert.Contains(
            $"K = {lowest.NumberOfClusters}, Diagonal has the lowest plain BIC",
            $"{report}",
            StringComparison.Ordinal
        );
    }

    private static double Entropy(double[] shares) => -shares.Where(share => share > 0).Sum(share => share * Math.Log(share));
}
