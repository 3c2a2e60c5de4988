using MathNet.Numerics.LinearAlgebra;
using Microsoft.ML;
using MLNet.Mixtures.Anomalies;

namespace MLNet.Mixtures.Tests;

/// <summary>A model of factor analysers does all that the same model does with its covariances multiplied out.</summary>
public sealed class FactorModelTests
{
    private static readonly GaussianMixtureModel Analysers = RandomAnalysers(3, 11, 3, 3, seed: 1),
        Full = MultipliedOut(Analysers);

    private readonly MLContext _context = new(seed: 1);

    [Theory]
    [InlineData(0)]
    [InlineData(0.2)]
    [InlineData(0.9)]
    public void ItScoresAndImputesAlike(double missing)
    {
        double[][] rows = WithMissing([.. Full.Sample(150, seed: 1), .. Blobs(1, (3, new double[11], 1e4))], missing, seed: 1);

        Near(rows.Select(row => Naive.LogDensity(Full.Components, row)), Analysers.LogDensities(rows), 1e-11);
        Assert.All(rows, row =>
            Near(
                [Full.LogDensity(row), .. Full.Posteriors(row), .. Full.Impute(row)],
                [Analysers.LogDensity(row), .. Analysers.Posteriors(row), .. Analysers.Impute(row)],
                1e-10
            )
        );
    }

    [Theory]
    [InlineData(1e30)]
    [InlineData(1e200)]
    public void AFarRowHasAFiniteDensity(double value)
    {
        double[] row = [.. Enumerable.Repeat(value, 11)];

        Assert.InRange(Analysers.LogDensity(row), double.MinValue, -1e50);
        Near(Analysers.LogDensity(row), Analysers.LogDensities([row])[0], 1e-12);
        Near(1, Analysers.Posteriors(row).Sum(), 1e-12);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(10)]
    public void MarginalsAndConditionalsAgreeAndKeepTheirFactorsWhereThoseAreFewer(int count)
    {
        int[] features = [.. Enumerable.Range(0, count).Select(i => i * 4 % 11)];
        double[] values = [.. features.Select(f => f / 3.0)];

        Near(Full.Marginal(features), Analysers.Marginal(features), 1e-12);
        Near(Full.Conditional(features, values), Analysers.Conditional(features, values), 1e-10);
        Assert.Equal(11 - count >= 3 ? 3 : null, Analysers.Conditional(features, values).Components[0].Loadings?.ColumnCount);
    }

    [Fact]
    public void SamplesHaveItsMoments()
    {
        GaussianMixtureModel one = RandomAnalysers(1, 5, 2, 3, seed: 1);

        Near(MultipliedOut(one), Naive.Run(MixtureSolver.Em, StartAt(new double[5]), one.Sample(40_000, seed: 1), 1), 0.06);
    }

    [Fact]
    public void ADetectorExplainsAlike()
    {
        Detector Of(GaussianMixtureModel model) =>
            new(Ensemble.OfGaussians([model.Fitted]), new(new([0], [1]), Threshold: 0, []));
        var (ours, theirs) = (Of(Analysers), Of(Full));

        Assert.All(WithMissing(Full.Sample(30, seed: 1), 0.1, seed: 1), row =>
            Near(
                [Math.Sinh(theirs.Score(row)), .. theirs.Contributions(row)],
                [Math.Sinh(ours.Score(row)), .. ours.Contributions(row)],
                1e-7
            )
        );
    }

    [Fact]
    public void JsonIsVersion2OnlyWithFactorsAndRoundTripsExactly()
    {
        var read = GaussianMixtureModel.FromJson(Analysers.ToJson());

        Assert.Contains("\"version\": 2", Analysers.ToJson(), StringComparison.Ordinal);
        Assert.Contains("\"version\": 1", Full.ToJson(), StringComparison.Ordinal);
        Assert.Equal(Analysers.Components[1].Loadings, read.Components[1].Loadings);
        Assert.Equal(Analysers.LogDensities(Full.Sample(10, 1)), read.LogDensities(Full.Sample(10, 1)));
    }

    [Fact]
    public void AFitIsSavedWithItsReportAndGoesOnLearning()
    {
        IDataView data = _context.View(Full.Sample(600, seed: 1));
        var model = _context
            .Clustering.Trainers.GaussianMixture(new() { NumberOfClusters = 3, Covariance = CovarianceType.Factor })
            .Fit(data);

        var loaded = (GaussianMixtureTransformer)Views.Load(_context.Save(model, data.Schema));

        Assert.Equal(3, loaded.Report.NumberOfFactors);
        Assert.Equal(model.Report.ToString(), loaded.Report.ToString());
        Assert.Equal(model.Model.ToJson(), loaded.Model.ToJson());
        Assert.Equal(model.Update(data).Model.ToJson(), loaded.Update(data).Model.ToJson());
    }

    [Fact]
    public void BadParametersAreRefusedByName()
    {
        var (mean, loadings, noise) = (CreateVector.Dense<double>(3), CreateMatrix.Dense(3, 2, 1.0), CreateVector.Dense(3, 1.0));

        Fails<ArgumentException>(
            () => GaussianComponent.FromFactors(1, mean, loadings.Transpose(), noise),
            "Transpose",
            "loadings"
        );
        Fails<ArgumentException>(
            () => GaussianComponent.FromFactors(1, mean, CreateMatrix.Dense(3, 4, 1.0), noise),
            "1 to 3 factors"
        );
        Fails<ArgumentException>(() => GaussianComponent.FromFactors(1, mean, loadings * double.NaN, noise), "not finite");
        Fails<ArgumentException>(() => GaussianComponent.FromFactors(1, mean, loadings * 1e9, noise), "raise the noise");
        Fails<ArgumentException>(() => GaussianComponent.FromFactors(1, mean, loadings, noise * 0), "positive", "noiseVariances");
        Fails<ArgumentException>(
            () => GaussianMixture.Fit(Iris, new() { NumberOfFactors = 5 }),
            "at most the number of features, 4"
        );
        Fails<ArgumentException>(() => GaussianMixture.Fit(Iris, new() { NumberOfFactors = 0 }), "NumberOfFactors is 0");
        Fails<ArgumentException>(
            () => GaussianMixture.Fit(Iris, new() { FactorNoise = CovarianceType.Full }),
            "FactorNoise is Full"
        );
        Fails<ArgumentException>(
            () => GaussianMixture.Fit(Iris, new() { Covariance = CovarianceType.Tied, NumberOfFactors = 1 }),
            "Covariance is Tied"
        );
    }

    [Fact]
    public async Task TenThousandFeaturesTakeFarLessMemoryThanOneMatrixOfThem()
    {
        // That matrix is 800 MB.
        using var child = new Child(heapMb: 300, "factors", 10_000);

        Assert.Equal("True", await child.ReadLineAsync());
    }
}
