using Microsoft.ML;
using Microsoft.ML.Runtime;

namespace MLNet.Mixtures;

/// <summary>What both trainers do around a fit: settle the seed, read the rows, and tell <see cref="MLContext.Log"/>.</summary>
internal sealed class Training(IHostEnvironment environment, MixtureOptions options, TrainingColumns columns)
{
    private readonly IHost _host = environment.Register(ModelFile.LoaderSignature);

    /// <param name="input">The rows.</param>
    /// <param name="fit">Is given the rows, the options with a seed, and the features' names.</param>
    /// <param name="warnings">Picks the warnings out of the result.</param>
    public TResult Run<TResult>(
        IDataView input,
        Func<LocalRows, MixtureOptions, string[]?, TResult> fit,
        Func<TResult, IEnumerable<string>> warnings
    )
    {
        ArgumentNullException.ThrowIfNull(input);
        using IChannel channel = _host.Start("Training");
        MixtureOptions settled = options.ValidatedCopy();
        settled.Seed ??= Bridge.SeedOf(environment) ?? Random.Shared.Next();
        settled.Progress = new Logger(channel, options.Progress);

        using SlabStore slabs = settled.CreateSlabStore();
        TResult result = fit(
            columns.Read(input, settled, slabs),
            settled,
            InputColumns.FeatureNames(input.Schema[columns.Features])
        );
        foreach (string warning in warnings(result))
            channel.Warning(MessageSensitivity.Schema, warning);
        channel.Info(MessageSensitivity.UserData | MessageSensitivity.Schema, $"{result}");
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
