using System.Collections.Concurrent;
using Orleans.TestingHost;

namespace MLNet.Mixtures.Tests;

/// <summary>Orleans's test cluster, with three silos and sources that the tests fill.</summary>
public sealed class TestSilos : IAsyncLifetime, IPartitionSource
{
    private int _loads;

    public TestSilos()
    {
        var builder = new InProcessTestClusterBuilder(initialSilosCount: 3);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo((_, silo) => silo.Services.AddGaussianMixtureSource("rows", this));
        Cluster = builder.Build();
    }

    public InProcessTestCluster Cluster { get; }

    public ConcurrentDictionary<string, Func<TrainingData>> Contents { get; } = [];

    public int Loads => _loads;

    public IEnumerable<string> Partitions => Contents.Keys.Order(StringComparer.Ordinal);

    public TrainingData Load(string partition)
    {
        Interlocked.Increment(ref _loads);
        return Contents[partition]();
    }

    /// <summary>Divides the rows, in order, among partitions named from "part-00".</summary>
    public void Hold(double[][] rows, int partitions)
    {
        Contents.Clear();
        _loads = 0;
        foreach (var (index, part) in rows.Chunk((rows.Length + partitions - 1) / partitions).Index())
            Contents[$"part-{index:00}"] = () => new TrainingData(part);
    }

    public Task<MixtureFit> FitAsync(MixtureOptions? options = null) => Cluster.Client.FitGaussianMixtureAsync("rows", options);

    /// <summary>The silo of each partition that is active.</summary>
    public async Task<SiloAddress[]> ActivePartitionsAsync() =>
        [
            .. (await Cluster.Client.GetGrain<IManagementGrain>(0).GetDetailedGrainStatistics())
                .Where(grain => grain.GrainType.Contains(nameof(PartitionGrain), StringComparison.Ordinal))
                .Select(grain => grain.SiloAddress),
        ];

    public Task InitializeAsync() => Cluster.DeployAsync();

    public async Task DisposeAsync() => await Cluster.DisposeAsync();
}
