using System.Numerics;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Api;

/// <summary>The threads, memory and cancellation of one fit on this thread. Disposing of it frees the fit's rows.</summary>
/// <param name="options">A validated copy.</param>
internal sealed class FitResources(MixtureOptions options) : IDisposable
{
    private readonly Cancellation.Scope _scope = CancellationOf(options).Enter();

    public SlabStore Slabs { get; } = SlabsOf(options);

    public static Cancellation CancellationOf(MixtureOptions options) =>
        new(options.IsCancelledByHost, options.CancellationToken);

    public static SlabStore SlabsOf(MixtureOptions options) =>
        SlabStore.WithBudget(options.MemoryBudgetMb, options.TemporaryDirectory);

    public static Scheduler SchedulerOf(MixtureOptions options) =>
        new(options.NumberOfThreads, cancellation: CancellationOf(options), pool: options.ThreadSource);

    public static RowCollector<T> CollectorOf<T>(MixtureOptions options, int features, SlabStore slabs)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        options.CheckFeatureCount(features);
        return new(features, slabs, SchedulerOf(options));
    }

    public void Dispose()
    {
        Slabs.Dispose();
        _scope.Dispose();
    }
}
