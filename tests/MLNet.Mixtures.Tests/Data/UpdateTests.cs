using Microsoft.ML;

namespace MLNet.Mixtures.Tests;

/// <summary>Data that keeps arriving.</summary>
public sealed class UpdateTests
{
    [Theory]
    [MemberData(nameof(Structures), MemberType = typeof(Check))]
    public void OnePassInBatchesEndsNearTheFullFit(CovarianceType structure)
    {
        double[][] rows = RandomModel(4, 3, 3, seed: 2).Sample(20_000, seed: 1);
        var options = new MixtureOptions { NumberOfClusters = 4, Covariance = structure };

        MixtureFit stepwise = rows.Chunk(1000)
            .Skip(1)
            .Aggregate(GaussianMixture.Fit(rows[..1000], options), (fit, batch) => fit.Update(batch));

        Assert.InRange(
            (GaussianMixture.Fit(rows, options).Report.LogLikelihood - stepwise.Model.LogDensities(rows).Sum()) / rows.Length,
            -0.01,
            0.01
        );
        Near(stepwise.Model.LogDensities(rows[^1000..]).Sum(), stepwise.Report.LogLikelihood, 1e-12);
    }

    [Fact]
    public void ForOneComponentItIsExact()
    {
        var (rows, options) = (ThreeBlobs(), new MixtureOptions { NumberOfClusters = 1, Covariance = CovarianceType.Full });

        Near(
            GaussianMixture.Fit(rows, options).Model,
            GaussianMixture.Fit(rows[..100], options).Update(rows[100..]).Model,
            1e-12
        );
    }

    [Theory]
    [InlineData(0, 3, 5)]
    [InlineData(0.5, 7.6, 8)]
    public void WithForgettingItFollowsADriftingCluster(double forgetting, double least, double most)
    {
        static double[][] Batch(int step) => Blobs(step, (300, [0, -20], 1), (200, [0.2 * step, 0], 1));

        MixtureFit last = Enumerable
            .Range(1, 40)
            .Aggregate(GaussianMixture.Fit(Batch(0)), (fit, step) => fit.Update(Batch(step), forgetting));

        Assert.InRange(last.Model.Components[1].Mean[0], least, most);
    }

    [Fact]
    public void ALoadedTransformerGoesOnLearningAndTheOldOneIsUnchanged()
    {
        var context = new MLContext(1);
        var (first, second) = (context.View(ThreeBlobs(1)), context.View(ThreeBlobs(2)));
        var model = context.Clustering.Trainers.GaussianMixture().Fit(first);
        double[] before = Numbers(model.Model);

        var loaded = (GaussianMixtureTransformer)Views.Load(context.Save(model, first.Schema));

        Assert.Equal(Numbers(model.Update(second, 0.1).Model), Numbers(loaded.Update(second, 0.1).Model));
        Assert.NotEqual(before, Numbers(loaded.Update(second).Model));
        Assert.Equal(before, Numbers(model.Model));
    }

    [Fact]
    public void ABadBatchIsRefused()
    {
        MixtureFit fit = GaussianMixture.Fit(ThreeBlobs());

        Fails<ArgumentException>(
            () =>
                fit.Update([
                    [1.0],
                ]),
            "1 feature",
            "has 2"
        );
        Fails<ArgumentException>(() => fit.Update(ThreeBlobs(), forgetting: 2), "forgetting is 2");
        Fails<InvalidOperationException>(() => fit.Update([]), "empty");
    }
}
