using System.Numerics;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;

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

    /// <summary>Learns from a batch under the limits of some options.</summary>
    public static FitResult Update(FitResult fit, UpdateOptions options, Func<MixtureOptions, SlabStore, RawTable> read)
    {
        var (limits, remembered) = (options.Limits(), options.RememberedWeight(fit.Memory.Weight));
        using var resources = new FitResources(limits);
        return Refitter.Update(fit, remembered, read(limits, resources.Slabs));
    }

    /// <summary>Bootstraps a fit under the limits of some options.</summary>
    public static MixtureBootstrap Bootstrap(
        FitResult fit,
        BootstrapOptions? options,
        Func<MixtureOptions, SlabStore, RawTable> read
    )
    {
        options = BootstrapOptions.Checked(options);
        MixtureOptions limits = options.Limits();
        using var resources = new FitResources(limits);
        return Refitter.Bootstrap(fit, read(limits, resources.Slabs), options, limits);
    }

    /// <summary>What a page shows of a fit and some rows.</summary>
    public static ClusterContent Show(FitResult fit, Func<MixtureOptions, SlabStore, RawTable> read)
    {
        var limits = new MixtureOptions();
        using var resources = new FitResources(limits);
        return ClusterContent.Of(fit, read(limits, resources.Slabs).Rows);
    }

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
