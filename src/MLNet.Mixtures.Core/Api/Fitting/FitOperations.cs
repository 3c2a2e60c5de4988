using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;

namespace MLNet.Mixtures.Api;

/// <summary>What the public fits do with more rows. Each reads them under its own limits, and frees them afterwards.</summary>
internal static class FitOperations
{
    public static FitResult Update(FitResult fit, UpdateOptions options, Func<MixtureOptions, SlabStore, RawTable> read)
    {
        var (limits, remembered) = (options.Limits(), options.RememberedWeight(fit.Memory.Weight));
        using var resources = new FitResources(limits);
        return Refitter.Update(fit, remembered, read(limits, resources.Slabs));
    }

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
}
