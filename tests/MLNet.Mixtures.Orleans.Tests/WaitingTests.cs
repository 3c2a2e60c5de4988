using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.Serialization;

namespace MLNet.Mixtures.Tests;

/// <summary>A fit waits for what can heal and says so. What cannot heal ends it.</summary>
public sealed class WaitingTests : IAsyncLifetime, IDisposable
{
    private readonly RecordedLog _log = new();
    private readonly TestSilos _silos;

    public WaitingTests() => _silos = new(messageLimit: null, builder =>
        {
            builder.ConfigureSilo(
                (_, silo) => silo.Configure<SiloMessagingOptions>(options => options.MaxMessageBodySize = 1 << 20)
            );
            builder.ConfigureClient(client => client.Services.AddSingleton<ILoggerProvider>(_log));
            builder.ConfigureSilo(
                (_, silo) =>
                    silo.Configure<GrainCollectionOptions>(options =>
                        (options.CollectionQuantum, options.CollectionAge) = (
                            TimeSpan.FromSeconds(0.25),
                            TimeSpan.FromSeconds(0.5)
                        )
                    )
            );
        });

    [Fact]
    public async Task PartitionsThatWaitForAnotherKeepTheirRows()
    {
        _silos.Hold(ThreeBlobs(), 6);
        Func<TrainingData> load = _silos.Contents["part-00"];
        _silos.Contents["part-00"] = () =>
        {
            Thread.Sleep(TimeSpan.FromSeconds(3));
            return load();
        };

        await _silos.FitAsync(new() { NumberOfClusters = 3 });

        Assert.Equal(6, _silos.Loads);
        await _silos.AllFreedAsync();
    }

    [Fact]
    public async Task ALeaseIsRenewedUntilTheFitEnds()
    {
        using var ending = new CancellationTokenSource();
        var calls = new SiloCalls(_silos.Cluster.Client, "rows", ending.Token);
        Task renewing = new Partition(calls, calls.GrainAt(0), "part-00", home: null).KeepAliveAsync(
            TimeSpan.FromMilliseconds(20),
            ending.Token
        );
        for (int wait = 0; wait < 100 && (await _silos.ActivePartitionsAsync()) is []; wait++)
            await Task.Delay(100);

        await ending.CancelAsync();
        await renewing;
        await Task.Delay(TimeSpan.FromSeconds(1.5));

        Assert.Single(await _silos.ActivePartitionsAsync());
    }

    [Fact]
    public async Task ASourceOfTheWrongKindIsRefusedBeforeAnyLoad()
    {
        _silos.Hold(ThreeBlobs(), 3);

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => _silos.Cluster.Client.FitMixtureAsync("rows"));

        Assert.Equal("Source 'rows' is not a table. Fit it with FitGaussianMixtureAsync.", refusal.Message);
        Assert.Equal(0, _silos.Loads);
    }

    [Fact]
    public async Task PiecesKeepUnderTheHostsLimitOnAMessage()
    {
        double[][] rows = [.. Streamed(20_000, 16, 2).Select(row => row.ToArray())];
        var options = new MixtureOptions { NumberOfClusters = 2, Covariance = CovarianceType.Diagonal };
        _silos.Hold(rows, 1);

        MixtureFit fit = await _silos.FitAsync(options);

        Near(GaussianMixture.Fit(rows, options).Report.LogLikelihood, fit.Report.LogLikelihood, 1e-4);
    }

    [Fact]
    public async Task LevelsThatNoQuestionCanHoldEndTheFitWithTheCause()
    {
        string[] levels = [new('a', 600_000), new('b', 600_000)];
        _silos.Tables.Contents["part-0"] = new(
            ["Size", "Essay"],
            TableSamples.Rows(1, Runs(20, 20), (group, random) => [random.NextNormal(9 * group), levels[group]])
        );

        var refusal = await Assert.ThrowsAsync<InvalidOperationException>(() => _silos.Cluster.Client.FitMixtureAsync("table"));

        Assert.EndsWith(
            "1048576. Shorten the levels, leave out their column, or raise MaxMessageBodySize.",
            refusal.Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task ACallThatKeepsFailingWhileItsGrainAnswersEndsWithItsCause()
    {
        var calls = new SiloCalls(_silos.Cluster.Client, "rows", CancellationToken.None);
        var cause = new SerializerException("No codec.");

        var failure = await Assert.ThrowsAsync<InvalidOperationException>(() =>
            calls.RetryAsync("Partition 'odd'", () => Task.FromException<int>(cause), calls.GrainAt(0).KeepAliveAsync)
        );

        Assert.Same(cause, failure.InnerException);
        Assert.Matches("^Partition 'odd' of source 'rows' can be reached.*No codec.$", failure.Message);
    }

    [Fact]
    public async Task AGrainThatIsOutOfReachIsWaitedForWithAWarning()
    {
        int tries = 0;
        Task<int> CallAsync() => ++tries < 12 ? Task.FromException<int>(new TimeoutException()) : Task.FromResult(7);
        var calls = new SiloCalls(_silos.Cluster.Client, "rows", CancellationToken.None);

        Assert.Equal(7, await calls.RetryAsync("Partition 'far'", CallAsync, probe: CallAsync));
        Assert.Contains("Partition 'far' of source 'rows' did not answer, and is being asked again.", _log.Warnings);
    }

    public Task InitializeAsync() => _silos.InitializeAsync();

    public Task DisposeAsync() => _silos.DisposeAsync();

    public void Dispose() => _log.Dispose();
}
