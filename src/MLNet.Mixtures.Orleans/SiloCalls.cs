using System.Diagnostics;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;
using Orleans.Configuration;
using Orleans.Runtime.Placement;
using Orleans.Serialization;

namespace MLNet.Mixtures;

/// <summary>One fit's calls to the cluster, made again for as long as a fault may be that of a silo that has gone.</summary>
internal sealed partial class SiloCalls(IGrainFactory cluster, string source, CancellationToken cancellation)
{
    /// <summary>A silo that has just answered may be lost during the call, but hardly three times running.</summary>
    private const int MostTries = 4;

    /// <summary>Long enough for Orleans to declare a silo dead and place its grains elsewhere.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5),
        Pause = TimeSpan.FromMilliseconds(200);

    /// <summary>Often enough to show that the fit is waiting, and seldom enough not to flood a log.</summary>
    private static readonly TimeSpan WarningInterval = TimeSpan.FromSeconds(30);

    private readonly ILogger _logger = (cluster as IClusterClient)
        ?.ServiceProvider.GetService<ILoggerFactory>()
        ?.CreateLogger("MLNet.Mixtures")
        ?? NullLogger.Instance;

    private readonly string _fit = Guid.NewGuid().ToString("N");

    public string Source => source;

    /// <summary>In bytes. No message may exceed it, since a client that is sent a larger reply stops getting replies.</summary>
    public int MessageLimit { get; private set; } =
        (cluster as IClusterClient)?.ServiceProvider.GetService<IOptions<ClientMessagingOptions>>()?.Value.MaxMessageBodySize
        ?? int.MaxValue;

    /// <summary>The source's partitions, dealt out to the silos in turn. Each fit starts its deal at a silo of its own.</summary>
    public async Task<Partition[]> PartitionsAsync(bool isTable)
    {
        Listing listing = await ListAsync(isTable).ConfigureAwait(false);
        MessageLimit = Math.Min(MessageLimit, listing.MessageLimit);
        var hosts = await AskClusterAsync(() => cluster.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true))
            .ConfigureAwait(false);
        SiloAddress[] silos = [.. hosts.Keys];
        Random.Shared.Shuffle(silos);
        return
        [
            .. listing.Names!.Select(
                (name, index) =>
                    new Partition(this, GrainAt(index), name, silos.ElementAtOrDefault(index % Math.Max(1, silos.Length)))
            ),
        ];
    }

    public IPartitionGrain GrainAt(int index) => cluster.GetGrain<IPartitionGrain>($"{_fit}/{index}");

    /// <summary>
    /// After a failure it waits until the grain is in reach, and calls again. A lost silo then costs one failure, while a call
    /// that keeps failing has a fault of its own.
    /// </summary>
    /// <param name="target">What is being called, for the messages.</param>
    /// <param name="call">The call.</param>
    /// <param name="probe">The smallest call to the same grain.</param>
    /// <param name="home">Where a grain that is not yet active should go. If that silo has gone, Orleans picks another.</param>
    public async Task<T> RetryAsync<T>(string target, Func<Task<T>> call, Func<Task> probe, SiloAddress? home = null)
    {
        if (home is not null)
            RequestContext.Set(IPlacementDirector.PlacementHintKey, home);
        for (int tries = 1; ; tries++)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return await call().WaitAsync(cancellation).ConfigureAwait(false);
            }
            catch (Exception exception) when (IsTransient(exception))
            {
                if (tries == MostTries)
                {
                    string fault =
                        $"can be reached, but the same call failed {MostTries} times. Check that the client and the silos "
                        + "have the same release of MLNet.Mixtures and the same MaxMessageBodySize";
                    throw Failure(target, fault, exception);
                }

                await WaitForAsync(target, probe, exception).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Makes a call once.</summary>
    public async Task<bool> SucceedsAsync(Func<Task> call)
    {
        try
        {
            await call().ConfigureAwait(false);
            return true;
        }
        catch (Exception exception) when (exception is OperationCanceledException || IsTransient(exception))
        {
            return false;
        }
    }

    private async Task WaitForAsync(string target, Func<Task> probe, Exception cause)
    {
        var (start, nextWarning) = (Stopwatch.GetTimestamp(), TimeSpan.Zero);
        do
        {
            TimeSpan elapsed = Stopwatch.GetElapsedTime(start);
            if (elapsed > Patience)
                throw Failure(target, $"could not be reached for {Patience.TotalMinutes} minutes. Check the silos", cause);
            if (elapsed >= nextWarning)
            {
                LogRetry(_logger, target, source, cause);
                nextWarning = elapsed + WarningInterval;
            }

            await Task.Delay(Pause, cancellation).ConfigureAwait(false);
        } while (!await SucceedsAsync(probe).WaitAsync(cancellation).ConfigureAwait(false));
    }

    private InvalidOperationException Failure(string target, string fault, Exception cause) =>
        new($"{target} of source '{source}' {fault}. The last error was: {cause.Message}", cause);

    [LoggerMessage(LogLevel.Warning, "{Target} of source '{Source}' did not answer, and is being asked again.")]
    private static partial void LogRetry(ILogger logger, string target, string source, Exception exception);

    /// <summary>
    /// Grains send their own failures as text, so any exception is Orleans's. That includes one of a type that only
    /// silos know, which reaches a client as a failure to deserialise it.
    /// </summary>
    private bool IsTransient(Exception exception) =>
        exception
            is OrleansException
                or TimeoutException
                or SocketException
                or IOException
                or SerializerException
                or UnavailableExceptionFallbackException
        || (exception is OperationCanceledException && !cancellation.IsCancellationRequested);

    private Task<T> AskClusterAsync<T>(Func<Task<T>> call) => RetryAsync("The cluster", call, () => GrainAt(-1).ReleaseAsync());

    private async Task<Listing> ListAsync(bool isTable) =>
        await AskClusterAsync(() => GrainAt(-1).ListAsync(source)).ConfigureAwait(false) switch
        {
            { Failure: { } failure } => throw new InvalidOperationException(
                $"Source '{source}' could not list its partitions: {failure}"
            ),
            { Names: null } => throw new InvalidOperationException(
                $"The cluster has no source named '{source}'. "
                    + "Call AddGaussianMixtureSource or AddMixtureSource with that name on every silo."
            ),
            { IsTable: true } when !isTable => throw new InvalidOperationException(
                $"Source '{source}' is a table. Fit it with FitMixtureAsync."
            ),
            { IsTable: false } when isTable => throw new InvalidOperationException(
                $"Source '{source}' is not a table. Fit it with FitGaussianMixtureAsync."
            ),
            { Names: var names } when names.CountBy(each => each).FirstOrDefault(count => count.Value > 1).Key is { } repeated =>
                throw new InvalidOperationException(
                    $"Source '{source}' lists partition '{repeated}' more than once, which would count its rows twice."
                ),
            var listing => listing,
        };
}
