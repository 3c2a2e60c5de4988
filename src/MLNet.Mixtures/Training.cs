using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Interop;

namespace MLNet.Mixtures;

/// <summary>
/// What goes around every fit, update and bootstrap: take the seed, the temporary directory and cancellation from the
/// <see cref="MLContext"/>, and tell <see cref="MLContext.Log"/>.
/// </summary>
internal sealed class Training(IHostEnvironment environment, MixtureOptions options)
{
    private readonly IHost _host = environment.Register(ModelFile.LoaderSignature);

    /// <summary>Checks and reads rows like a transformer's training rows, under some limits and into a store.</summary>
    public delegate RawTable Reader(IDataView rows, MixtureOptions limits, SlabStore slabs);

    public static FitResult Update(
        IHostEnvironment environment,
        FitResult fit,
        IDataView batch,
        UpdateOptions options,
        Reader read
    )
    {
        ArgumentNullException.ThrowIfNull(batch);
        ArgumentNullException.ThrowIfNull(options);
        double remembered = options.RememberedWeight(fit.Memory.Weight);
        return new Training(environment, options.Limits()).Run(
            (limits, slabs) => Refitter.Update(fit, remembered, read(batch, limits, slabs)),
            after => after.Report
        );
    }

    public static MixtureBootstrap Bootstrap(
        IHostEnvironment environment,
        FitResult fit,
        IDataView data,
        BootstrapOptions? options,
        Reader read
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        BootstrapOptions own = BootstrapOptions.Checked(options);
        return new Training(environment, own.Limits()).Run(
            (limits, slabs) => Refitter.Bootstrap(fit, read(data, limits, slabs), own, limits),
            bootstrap => bootstrap
        );
    }

    /// <param name="fit">Is given the options with a seed, and the store to read the rows into.</param>
    /// <param name="account">Picks out of the result what to log.</param>
    public TResult Run<TResult>(Func<MixtureOptions, SlabStore, TResult> fit, Func<TResult, IAccount> account)
    {
        using IChannel channel = _host.Start("Training");
        MixtureOptions settled = options.ValidatedCopy();
        settled.Seed ??= Bridge.SeedOf(environment) ?? Random.Shared.Next();
        settled.TemporaryDirectory ??= Bridge.TempFilePathOf(environment);
        settled.IsCancelledByHost = () => Bridge.IsCancelled(environment);
        settled.Progress = new Logger(channel, options.Progress);

        using var resources = new FitResources(settled);
        TResult result = fit(settled, resources.Slabs);
        IAccount told = account(result);
        foreach (string warning in told.Warnings)
            channel.Warning(MessageSensitivity.Schema, warning);
        channel.Info(MessageSensitivity.UserData | MessageSensitivity.Schema, $"{told}");
        return result;
    }

    private sealed class Logger(IChannel channel, IProgress<MixtureProgress>? next) : IProgress<MixtureProgress>
    {
        public void Report(MixtureProgress value)
        {
            channel.Trace(MessageSensitivity.None, value.ToString());
            next?.Report(value);
        }
    }
}
