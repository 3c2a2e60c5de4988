using System.Diagnostics;
using System.Net.Sockets;
using Orleans.Runtime.Placement;
using Orleans.Serialization;

namespace MLNet.Mixtures;

/// <summary>One fit's calls to the cluster, made again for as long as a fault may be that of a silo that has gone.</summary>
internal sealed class SiloCalls(IGrainFactory cluster, string source, CancellationToken cancellation)
{
    /// <summary>Long enough for Orleans to declare a silo dead and place its grains elsewhere.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5),
        Pause = TimeSpan.FromMilliseconds(200);

    private readonly string _fit = Guid.NewGuid().ToString("N");

    public string Source => source;

    /// <summary>The source's partitions, dealt out to the silos in turn. Each fit starts its deal at a silo of its own.</summary>
    public async Task<Partition[]> PartitionsAsync()
    {
        string[] names = await ListAsync().ConfigureAwait(false);
        var hosts = await RetryAsync("The cluster", () => cluster.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true))
            .ConfigureAwait(false);
        SiloAddress[] silos = [.. hosts.Keys];
        Random.Shared.Shuffle(silos);
        return
        [
            .. names.Select(
                (name, index) =>
                    new Partition(this, GrainAt(index), name, silos.ElementAtOrDefault(index % Math.Max(1, silos.Length)))
            ),
        ];
    }

    public IPartitionGrain GrainAt(int index) => cluster.GetGrain<IPartitionGrain>($"{_fit}/{index}");

    /// <param name="target">What is being called, for the message if it cannot be reached.</param>
    /// <param name="call">The call.</param>
    /// <param name="home">Where a grain that is not yet active should go. If that silo has gone, Orleans picks another.</param>
    public async Task<T> RetryAsync<T>(string target, Func<Task<T>> call, SiloAddress? home = null)
    {
        if (home is not null)
            RequestContext.Set(IPlacementDirector.PlacementHintKey, home);
        for (long start = Stopwatch.GetTimestamp(); ; await Task.Delay(Pause, cancellation).ConfigureAwait(false))
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                return await call().WaitAsync(cancellation).ConfigureAwait(false);
            }
            catch (Exception exception) when (IsTransient(exception))
            {
                if (Stopwatch.GetElapsedTime(start) > Patience)
                {
                    throw new InvalidOperationException(
                        $"{target} could not be reached for {Patience.TotalMinutes} minutes, "
                            + $"while fitting source '{source}'. Check the silos.",
                        exception
                    );
                }
            }
        }
    }

    /// <summary>
    /// Grains send their own failures as text, so any exception is Orleans's. That includes one of a type that only
    /// silos know, which reaches a client as a failure to deserialise it.
    /// </summary>
    public bool IsTransient(Exception exception) =>
        exception
            is OrleansException
                or TimeoutException
                or SocketException
                or IOException
                or SerializerException
                or UnavailableExceptionFallbackException
        || (exception is OperationCanceledException && !cancellation.IsCancellationRequested);

    private async Task<string[]> ListAsync() =>
        await RetryAsync("The cluster", () => GrainAt(-1).ListAsync(source)).ConfigureAwait(false) switch
        {
            { Failure: { } failure } => throw new InvalidOperationException(
                $"Source '{source}' could not list its partitions: {failure}"
            ),
            { Names: null } => throw new InvalidOperationException(
                $"The cluster has no source named '{source}'. "
                    + "Call AddGaussianMixtureSource or AddMixtureSource with that name on every silo."
            ),
            { Names: var names } when names.CountBy(each => each).FirstOrDefault(count => count.Value > 1).Key is { } repeated =>
                throw new InvalidOperationException(
                    $"Source '{source}' lists partition '{repeated}' more than once, which would count its rows twice."
                ),
            { Names: var names } => names,
        };
}
