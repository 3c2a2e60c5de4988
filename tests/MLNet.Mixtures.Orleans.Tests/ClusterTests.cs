using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.Mixtures.Tests;

public sealed class ClusterTests(TestSilos silos) : IClassFixture<TestSilos>
{
    private static readonly double[][] Rows = RandomModel(3, 3, 3, seed: 1).Sample(12_000, seed: 1);

    [Theory]
    [InlineData(MixtureSolver.Em, CovarianceType.Full)]
    [InlineData(MixtureSolver.Sage, CovarianceType.Full)]
    [InlineData(MixtureSolver.Cemm, CovarianceType.Full)]
    [InlineData(MixtureSolver.Cemm, CovarianceType.VEV)]
    [InlineData(MixtureSolver.Em, CovarianceType.TiedFactor)]
    [InlineData(MixtureSolver.Cemm, CovarianceType.Factor)]
    public async Task EachSolverMatchesOneProcess(MixtureSolver solver, CovarianceType structure)
    {
        double[][] rows = WithMissing(Rows, 0.02, seed: 1);
        silos.Hold(rows, 5);
        silos.Contents["part-empty"] = () => new TrainingData(Array.Empty<double[]>());
        var options = Textbook(StartAt(Rows[..3]), 10, solver, structure);

        var (expected, actual) = (GaussianMixture.Fit(rows, options), await silos.FitAsync(options));

        Near(expected.Model, actual.Model, 1e-9);
        Near(expected.Report.LogLikelihoodTrace, actual.Report.LogLikelihoodTrace, 1e-9);
        Assert.Equal((12_000, 6), (actual.Report.RowCount, silos.Loads));
    }

    [Fact]
    public async Task WithNoOptionsItFindsClustersThatLieInDifferentPartitionsAndCanBeSaved()
    {
        double[][] rows =
        [
            .. Blobs(1, (30_000, [0, 0], 1), (20_000, [10, 0], 1), (40, [5, 12], 1)).Select(row => new[] { row[0], 7, row[1] }),
        ];
        silos.Hold(rows, 4);
        var context = new MLContext();
        IDataView data = context.Data.LoadFromEnumerable([new Row([5, 7, 12])]);

        MixtureFit fit = await silos.FitAsync();
        using var file = new MemoryStream();
        context.Model.Save(context.Clustering.CreateTransformer(fit), data.Schema, file);

        SameClusters(Runs(30_000, 20_000, 40), Labels(fit.Model, rows));
        Warns(fit.Report, "feature 1", "constant");
        Assert.Equal([3u], context.Model.Load(file, out _).Transform(data).GetColumn<uint>("PredictedLabel"));
    }

    [Fact]
    public async Task SamplingWeightsAreScaledOverAllThePartitions()
    {
        static TrainingData Weighted(double[][] rows) => new(rows) { Weights = rows.Select(row => 1000 * Math.Exp(row[0] / 4)) };
        silos.Hold([], 1);
        silos.Contents["part-a"] = () => Weighted(Rows[..2000]);
        silos.Contents["part-b"] = () => Weighted(Rows[2000..]);
        var options = new MixtureOptions { WeightKind = WeightKind.Sampling, Covariance = CovarianceType.Full };

        var (expected, actual) = (GaussianMixture.Fit(Weighted(Rows), options).Report, (await silos.FitAsync(options)).Report);

        Near([3, expected.TotalWeight, expected.Bic], [actual.NumberOfClusters, actual.TotalWeight, actual.Bic], 1e-6);
    }

    [Fact]
    public async Task APartitionThatCannotBeLoadedFailsTheFitByNameAndAllAreFreed()
    {
        silos.Hold(Rows, 4);
        await silos.FitAsync(new() { NumberOfClusters = 1 });
        silos.Contents["part-02"] = () => throw new IOException("The disk is on fire.");

        var failure = await Assert.ThrowsAsync<InvalidOperationException>(() => silos.FitAsync());

        Assert.Equal("Partition 'part-02' of source 'rows' could not be loaded: The disk is on fire.", failure.Message);
        await silos.AllFreedAsync();
    }

    [Fact]
    public async Task LabelsKeepTheirPlacesBesideARedundantFeature()
    {
        double[][] rows = [.. ThreeBlobs().Select(row => new[] { row[0], row[1], row[0] - row[1] })];
        int[] labels = Runs(120, 0, 100, 80);
        silos.Hold([], 1);
        silos.Contents["part-a"] = () => new TrainingData(rows[..150]) { Labels = labels[..150] };
        silos.Contents["part-b"] = () => new TrainingData(rows[150..]) { Labels = labels[150..] };

        var (model, report) = await silos.FitAsync();

        Assert.Equal(labels, Labels(model, rows));
        Warns(report, "without feature 2");
        Warns(report, "No row has the label 1.");
    }

    [Fact]
    public async Task ASourceThatCannotListFailsTheFitWithItsOwnMessage()
    {
        silos.ListingFailure = new DirectoryNotFoundException("There is no folder 'raedings'.");

        var failure = await Assert.ThrowsAsync<InvalidOperationException>(() => silos.FitAsync());

        Assert.Equal("Source 'rows' could not list its partitions: There is no folder 'raedings'.", failure.Message);
    }

    [Fact]
    public async Task OneFailedLoadDoesNotWaitForTheOthers()
    {
        var released = new TaskCompletionSource<TrainingData>();
        silos.Hold([], 1);
        silos.Contents["part-stuck"] = () => released.Task.GetAwaiter().GetResult();
        silos.Contents["part-wrong"] = () => throw new IOException("No such file.");

        var failure = await Assert.ThrowsAsync<InvalidOperationException>(() => silos.FitAsync());
        released.SetResult(new TrainingData(Rows));

        Assert.Contains("'part-wrong'", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ASlowPartitionIsWaitedForAndLoadedOnce()
    {
        silos.Hold(Rows, 1);
        silos.Contents["part-slow"] = () =>
        {
            Thread.Sleep(2500);
            return new TrainingData(Rows) { Weights = Rows.Select(_ => 2.0) };
        };

        Assert.Equal((36_000, 2), ((await silos.FitAsync(new() { NumberOfClusters = 1 })).Report.TotalWeight, silos.Loads));
    }

    [Fact]
    public async Task WhatCannotBeFittedIsRefusedWithTheReason()
    {
        silos.Hold(Rows, 2);
        silos.Contents["part-narrow"] = () =>
            new TrainingData([
                [1.0],
            ]);
        static async Task<string> Reason(Task task) => (await Assert.ThrowsAnyAsync<Exception>(() => task)).Message;

        Assert.Contains("'part-narrow' has 1 feature", await Reason(silos.FitAsync()), StringComparison.Ordinal);
        Assert.Contains(
            "no source named 'other'",
            await Reason(silos.Cluster.Client.FitGaussianMixtureAsync("other")),
            StringComparison.Ordinal
        );
        Assert.Contains(
            "TrimmedFraction",
            await Reason(silos.FitAsync(new() { TrimmedFraction = 0.1 })),
            StringComparison.Ordinal
        );
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            silos.FitAsync(new() { CancellationToken = new(canceled: true) })
        );
    }

    [Fact]
    public async Task PartitionsThatNameTheirFeaturesInDifferentOrdersAreRefused()
    {
        double[][] pairs = RandomModel(1, 2, 0, seed: 1).Sample(50, 1);
        silos.Hold(pairs, 1);
        silos.Contents["east"] = () => new TrainingData(pairs) { FeatureNames = ["Heat", "Load"] };
        silos.Contents["west"] = () => new TrainingData(pairs) { FeatureNames = ["Load", "Heat"] };

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => silos.FitAsync());

        Assert.StartsWith("Partition 'west' has 'Load' before 'Heat', but 'east'", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task ANameThatTheSourceDoesNotListIsNeverLoaded()
    {
        silos.Hold(Rows, 1);
        var calls = new SiloCalls(silos.Cluster.Client, "rows", CancellationToken.None);
        var partition = new Partition(calls, calls.GrainAt(0), "part-unlisted", home: null);

        var failure = await Assert.ThrowsAsync<InvalidOperationException>(() => partition.SummarizeAsync(new()));
        await partition.ReleaseAsync();

        Assert.Contains("does not list it", failure.Message, StringComparison.Ordinal);
        Assert.Equal(0, silos.Loads);
    }

    private sealed record Row([property: VectorType(3)] float[] Features);
}
