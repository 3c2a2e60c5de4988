using System.Collections.Concurrent;
using Orleans.Configuration;
using Orleans.TestingHost;

namespace MLNet.Mixtures.Tests;

/// <summary>Orleans's test cluster, with three silos and sources that the tests fill.</summary>
public sealed class TestSilos : IAsyncLifetime, IPartitionSource
{
    private int _loads;

    public TestSilos()
        : this(messageLimit: null) { }

    /// <param name="messageLimit">In bytes; null for Orleans's own.</param>
    /// <param name="more">Further settings.</param>
    internal TestSilos(int? messageLimit, Action<InProcessTestClusterBuilder>? more = null)
    {
        var builder = new InProcessTestClusterBuilder(initialSilosCount: 3);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo(
            (_, silo) => silo.Services.AddGaussianMixtureSource("rows", this).AddMixtureSource("table", Tables)
        );
        if (messageLimit is { } limit)
        {
            builder.ConfigureSilo(
                (_, silo) => silo.Configure<SiloMessagingOptions>(options => options.MaxMessageBodySize = limit)
            );
            builder.ConfigureClient(client =>
                client.Configure<ClientMessagingOptions>(options => options.MaxMessageBodySize = limit)
            );
        }

        more?.Invoke(builder);
        Cluster = builder.Build();
    }

    public InProcessTestCluster Cluster { get; }

    public ConcurrentDictionary<string, Func<TrainingData>> Contents { get; } = [];

    internal TableSource Tables { get; } = new();

    public int Loads => _loads;

    /// <summary>If set, listing the partitions throws this.</summary>
    public Exception? ListingFailure { get; set; }

    public IEnumerable<string> Partitions =>
        ListingFailure is { } failure ? throw failure : Contents.Keys.Order(StringComparer.Ordinal);

    public TrainingData Load(string partition)
    {
        Interlocked.Increment(ref _loads);
        return Contents[partition]();
    }

    /// <summary>Divides the rows, in order, among partitions named from "part-00".</summary>
    public void Hold(double[][] rows, int partitions)
    {
        Contents.Clear();
        (_loads, ListingFailure) = (0, null);
        foreach (var (index, part) in rows.Chunk(Math.Max(1, (rows.Length + partitions - 1) / partitions)).Index())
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

    public async Task AllFreedAsync()
    {
        for (int wait = 0; wait < 100 && (await ActivePartitionsAsync()).Length > 0; wait++)
            await Task.Delay(100);
        Assert.Empty(await ActivePartitionsAsync());
    }

    public async Task KillBusiestAsync()
    {
        SiloAddress busiest = (await ActivePartitionsAsync()).CountBy(silo => silo).MaxBy(count => count.Value).Key;
        await Cluster.KillSiloAsync(Cluster.Silos.Single(each => each.SiloAddress.Equals(busiest)));
    }

    /// <summary>Acts, and waits for the action, when the final run reports a cycle.</summary>
    public static IProgress<MixtureProgress> AtCycle(int cycle, Func<Task> action) =>
        new Listener(progress =>
        {
            if (progress.Iteration == cycle && !progress.IsSearching)
                action().GetAwaiter().GetResult();
        });

    public Task InitializeAsync() => Cluster.DeployAsync();

    public async Task DisposeAsync() => await Cluster.DisposeAsync();

    internal sealed class TableSource : ITableSource
    {
        public ConcurrentDictionary<string, TableData> Contents { get; } = [];

        public IEnumerable<string> Partitions => Contents.Keys.Order(StringComparer.Ordinal);

        public TableData Load(string partition) => Contents[partition];
    }
}
