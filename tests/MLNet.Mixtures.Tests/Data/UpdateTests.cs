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
        var options = new MixtureOptions
        {
            NumberOfClusters = 4,
            Covariance = structure,
            FactorNoise = NoiseFor(structure),
        };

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

    [Theory]
    [InlineData(0.06, false, CovarianceType.Full)]
    [InlineData(0, true, CovarianceType.Full)]
    [InlineData(0, true, CovarianceType.Spherical)]
    [InlineData(0.1, true, null)]
    public void TheTrainingRowsAgainLeaveALoadedModelAsItIs(double trimmed, bool redundant, CovarianceType? structure)
    {
        var context = new MLContext(1);
        double[][] rows = [.. ThreeBlobs(), .. Blobs(2, (trimmed > 0 ? 15 : 0, [0, 0], 100))];
        IDataView data = context.View(redundant ? [.. rows.Select(row => new[] { row[0], 7, row[1], 2 * row[0] })] : rows);
        var options = new GaussianMixtureTrainer.Options
        {
            NumberOfClusters = 3,
            Covariance = structure,
            TrimmedFraction = trimmed,
        };
        var model = context.Clustering.Trainers.GaussianMixture(options).Fit(data);

        var updated = ((GaussianMixtureTransformer)Views.Load(context.Save(model, data.Schema))).Update(data);

        Near(model.Model, updated.Model, 1e-6);
        Near(model.Report.LogLikelihood, updated.Report.LogLikelihood, 1e-6);
        Assert.Equal(
            (model.Report.RowCount, model.Report.ParameterCount),
            (updated.Report.RowCount, updated.Report.ParameterCount)
        );
        Near(model.Model, updated.Update(data).Update(data).Model, 0.05);
    }

    [Fact]
    public void TrimmingDropsALoneWildRowAndStillFollowsADrift()
    {
        static double[][] Batch(int step) => Blobs(step, (300, [0.5 * step, 0], 1), (6, [0, 0], 200));
        MixtureFit first = GaussianMixture.Fit(Batch(0), new() { NumberOfClusters = 1, TrimmedFraction = 0.05 });

        MixtureFit wild = first.Update([
                [500.0, 500],
            ]),
            last = Enumerable.Range(1, 20).Aggregate(first, (fit, step) => fit.Update(Batch(step), forgetting: 0.8));

        Near(first.Model, wild.Model, 1e-12);
        Warns(wild.Report, "Trimmed 1 row");
        Assert.InRange(last.Model.Mean[0], 9.5, 10.2);
        Assert.InRange(last.Model.Variances[1], 0.6, 1.1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void AFeatureThatStopsBeingRedundantIsWarnedOf(int feature)
    {
        double[][] rows = [.. ThreeBlobs().Select(row => new[] { row[0], 7, row[1], row[0] + row[1] })];
        MixtureFit fit = GaussianMixture.Fit(rows);
        Assert.Empty(fit.Update(rows).Report.Warnings);

        rows[5][feature] += 1;

        Warns(fit.Update(rows).Report, $"set aside feature {feature} as redundant", "Fit afresh");
    }

    [Fact]
    public void AGivenModelIsUpdatedOnlyWhenItsWeightIsKnown()
    {
        var context = new MLContext(1);
        var given = context.Clustering.CreateTransformer(GaussianMixtureModel.FromJson(StartAt([0, 0]).ToJson()));
        IDataView batch = context.View(Blobs(1, (10, [4, 0], 0)));

        Fails<InvalidOperationException>(() => given.Update(batch), "UpdateOptions.ModelWeight");
        var updated = given.Update(batch, new UpdateOptions { ModelWeight = 990 });

        Near([0.04, 0], updated.Model.Mean, 1e-12);
        Near([80.0 / 1010, 0], updated.Update(batch).Model.Mean, 1e-12);
    }

    [Fact]
    public void AnUpdateTakesItsOwnLimits()
    {
        MixtureFit fit = GaussianMixture.Fit(Streamed(500, 8, 2), new() { NumberOfClusters = 2 });
        string directory = Directory.CreateTempSubdirectory().FullName;
        Directory.SetLastWriteTimeUtc(directory, DateTime.UnixEpoch);
        var limits = new UpdateOptions
        {
            MemoryBudgetMb = 1,
            NumberOfThreads = 1,
            TemporaryDirectory = directory,
        };

        Assert.Equal(
            Numbers(fit.Update(Streamed(50_000, 8, 2)).Model),
            Numbers(fit.Update(Streamed(50_000, 8, 2), limits).Model)
        );
        Assert.NotEqual(DateTime.UnixEpoch, Directory.GetLastWriteTimeUtc(directory));
        Directory.Delete(directory);
        Fails<OperationCanceledException>(() =>
            fit.Update(Streamed(50, 8, 2), new UpdateOptions { CancellationToken = new(canceled: true) })
        );
        Fails<ArgumentException>(
            () => fit.Update(Streamed(50, 8, 2), new UpdateOptions { NumberOfThreads = 0 }),
            "NumberOfThreads is 0"
        );
        Fails<ArgumentException>(
            () => fit.Update(Streamed(50, 8, 2), new UpdateOptions { ModelWeight = -1 }),
            "ModelWeight is -1"
        );
        Assert.Equal(50, fit.Update(Streamed(50, 8, 2), default).Report.RowCount);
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
