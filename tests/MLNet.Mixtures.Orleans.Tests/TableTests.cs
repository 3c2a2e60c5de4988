namespace MLNet.Mixtures.Tests;

/// <summary>Tables on a cluster. Each test has a cluster of its own.</summary>
public sealed class TableTests : IAsyncLifetime
{
    private readonly TestSilos _silos = new();

    [Theory]
    [InlineData(MixtureSolver.Em)]
    [InlineData(MixtureSolver.Cemm)]
    public async Task PartitionsWithTheirOwnLevelsGiveTheLocalFitEvenIfASiloIsLost(MixtureSolver solver)
    {
        // The rows are sorted by cluster, and the first partition has no text at all.
        object?[][] rows = Customers(missing: 0.02, segments: Runs(5000, 4000, 3000));
        Array.ForEach(rows[..2000], row => row[5] = null);
        Hold(rows, 6);
        var options = new TableOptions
        {
            NumberOfClusters = 3,
            Solver = solver,
            HeavyTails = true,
            FeatureKinds = new Dictionary<string, FeatureKind>
            {
                ["Rating"] = solver == MixtureSolver.Em ? FeatureKind.Count : FeatureKind.Discrete,
            },
        };

        TableFit undisturbed = await FitAsync(options),
            local = TableMixture.Fit(TableOf(rows), options);
        options.Progress = TestSilos.AtCycle(2, _silos.KillBusiestAsync);
        TableFit disturbed = await FitAsync(options);

        Assert.Equal(undisturbed.Model.ToJson(), disturbed.Model.ToJson());
        Assert.Equal(Kinds(local.Report), Kinds(disturbed.Report));
        SameClusters(Clusters(local.Model, rows), Clusters(disturbed.Model, rows), allowed: 3);
        Near(rows.Sum(disturbed.Model.LogDensity), disturbed.Report.LogLikelihood, 1e-12);
        Near(local.Report.LogLikelihood, disturbed.Report.LogLikelihood, 1e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ShapesAreFoundAndLabelsNameThem(bool hasLabels)
    {
        int[] truth = Runs(400, 600);
        object?[][] rows = ShapeSamples.Rings(truth);
        foreach (var (index, part) in rows.Zip(truth).Chunk(250).Index())
        {
            _silos.Tables.Contents[$"part-{index}"] = new(["x", "y"], part.Select(row => row.First))
            {
                Labels = part.Select((row, i) => hasLabels && i % 20 == 0 ? 1 - row.Second : -1),
            };
        }

        MixtureModel model = (await FitAsync(new() { NumberOfClusters = 2 })).Model;

        Assert.Equal(truth.Select(ring => 1 - ring), Clusters(model, rows));
    }

    [Fact]
    public async Task AWideVectorIsSearchedOnItsJointFeatures()
    {
        GaussianMixtureModel truth = RandomAnalysers(2, 70, 2, 12, seed: 1);
        double[][] vectors = truth.Sample(300, seed: 1);
        object?[][] rows = [.. vectors.Select(object?[] (vector, row) => [vector, row % 2 == 0])];
        Hold(rows, 2);

        var (model, report) = await FitAsync(new() { NumberOfClusters = 2 });

        SameClusters(Labels(truth, vectors), Clusters(model, rows));
        Near(rows.Sum(model.LogDensity), report.LogLikelihood, 1e-10);
    }

    [Fact]
    public async Task PartitionsThatDisagreeAndSourcesOfTheOtherKindAreRefused()
    {
        Hold(
            [
                [1, "a"],
                [2, "b"],
                [3, 4],
                [4, 5],
            ],
            2
        );
        _silos.Hold(ThreeBlobs(), 2);
        static async Task RefusedAsync(Task fit, string phrase) =>
            Assert.Contains(
                phrase,
                (await Assert.ThrowsAsync<InvalidOperationException>(() => fit)).Message,
                StringComparison.Ordinal
            );

        await RefusedAsync(FitAsync(null), "'part-1' has numbers named 'B' where 'part-0' has text");
        await RefusedAsync(_silos.Cluster.Client.FitGaussianMixtureAsync("table"), "FitMixtureAsync");
        await RefusedAsync(_silos.Cluster.Client.FitMixtureAsync("rows"), "FitGaussianMixtureAsync");
    }

    public Task InitializeAsync() => _silos.InitializeAsync();

    public Task DisposeAsync() => _silos.DisposeAsync();

    private void Hold(object?[][] rows, int partitions)
    {
        foreach (var (index, part) in rows.Chunk(rows.Length / partitions).Index())
            _silos.Tables.Contents[$"part-{index}"] = TableOf(part);
    }

    private Task<TableFit> FitAsync(TableOptions? options) => _silos.Cluster.Client.FitMixtureAsync("table", options);
}
