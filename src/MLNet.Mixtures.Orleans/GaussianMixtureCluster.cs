using Microsoft.Extensions.DependencyInjection;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures;

/// <summary>
/// Trains mixtures on an Orleans cluster. Silos trust their clients, so they belong on a trusted network.
/// </summary>
public static class GaussianMixtureCluster
{
    /// <summary>Lets clients train on a source's partitions. Call it with the same name on every silo's services.</summary>
    /// <param name="services">The silo's services.</param>
    /// <param name="name">What clients call the source.</param>
    /// <param name="source">Lists and loads the partitions.</param>
    /// <param name="limits">
    /// Its <see cref="MixtureOptions.MemoryBudgetMb"/>, <see cref="MixtureOptions.TemporaryDirectory"/> and
    /// <see cref="MixtureOptions.NumberOfThreads"/> apply to each partition on this silo. With no budget, its partitions
    /// share half of the memory that is free.
    /// </param>
    /// <example>
    /// <code>
    /// builder.Services.AddGaussianMixtureSource("readings", new Readings());
    /// </code>
    /// </example>
    public static IServiceCollection AddGaussianMixtureSource(
        this IServiceCollection services,
        string name,
        IPartitionSource source,
        MixtureOptions? limits = null
    )
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(source);
        return services.AddSingleton(RegisteredSource.Of(name, source, limits));
    }

    /// <summary>The same as <see cref="AddGaussianMixtureSource"/> for a table, which <see cref="FitMixtureAsync"/> can fit.</summary>
    public static IServiceCollection AddMixtureSource(
        this IServiceCollection services,
        string name,
        ITableSource source,
        MixtureOptions? limits = null
    )
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentNullException.ThrowIfNull(source);
        return services.AddSingleton(RegisteredSource.Of(name, source, limits));
    }

    /// <summary>
    /// Fits a mixture to all the partitions of a source. Only parameters, statistics and bounded samples travel.
    /// </summary>
    /// <param name="cluster">A cluster client, or a silo's own grain factory.</param>
    /// <param name="source">The name that the silos registered.</param>
    /// <param name="options">
    /// As for a fit in one process, except that trimming is not available and the silos set their own limits.
    /// </param>
    /// <exception cref="InvalidOperationException">
    /// The source is unknown or cannot list its partitions, or one cannot be loaded or reached. The message names it.
    /// </exception>
    /// <example>
    /// <code>
    /// var options = new MixtureOptions { Progress = new Progress&lt;MixtureProgress>(Console.WriteLine) };
    /// MixtureFit fit = await cluster.FitGaussianMixtureAsync("readings", options);
    /// </code>
    /// </example>
    public static async Task<MixtureFit> FitGaussianMixtureAsync(
        this IGrainFactory cluster,
        string source,
        MixtureOptions? options = null
    )
    {
        options = (options ?? new MixtureOptions()).ValidatedCopy();
        Argument.Require(
            options.TrimmedFraction == 0,
            nameof(options.TrimmedFraction),
            options.TrimmedFraction,
            "0 on a cluster, since trimming needs all the rows on one machine"
        );
        return await FitAsync(cluster, source, isTable: false, options, RemoteFits.Gaussian).ConfigureAwait(false);
    }

    /// <summary>The same as <see cref="FitGaussianMixtureAsync"/> for a table. The text of its levels travels too.</summary>
    public static async Task<TableFit> FitMixtureAsync(this IGrainFactory cluster, string source, TableOptions? options = null) =>
        await FitAsync(cluster, source, isTable: true, (TableOptions)(options ?? new()).ValidatedCopy(), RemoteFits.Table)
            .ConfigureAwait(false);

    private static async Task<TFit> FitAsync<TOptions, TFit>(
        IGrainFactory cluster,
        string source,
        bool isTable,
        TOptions options,
        Func<Partition[], TOptions, TFit> fit
    )
        where TOptions : MixtureOptions
    {
        ArgumentNullException.ThrowIfNull(cluster);
        ArgumentException.ThrowIfNullOrWhiteSpace(source);

        // The caller may be a silo, whose pool the search must not block either.
        options.ThreadSource = BoundedThreads.Passes;
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(options.CancellationToken);
        Partition[] partitions = await new SiloCalls(cluster, source, ending.Token)
            .PartitionsAsync(isTable)
            .ConfigureAwait(false);
        Task keptAlive = Task.WhenAll(
            partitions.Select(partition => partition.KeepAliveAsync(PartitionGrain.Lease / 5, ending.Token))
        );
        try
        {
            // The solvers are synchronous, so they get a thread of their own to wait on.
            return await Task
                .Factory.StartNew(
                    () => fit(partitions, options),
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
                .ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (options.CancellationToken.IsCancellationRequested)
        {
            throw new OperationCanceledException(options.CancellationToken);
        }
        finally
        {
            // After one partition has failed, the others may still be asking, and would wake their grains again.
            await ending.CancelAsync().ConfigureAwait(false);
            await keptAlive.ConfigureAwait(false);
            await Task.WhenAll(partitions.Select(partition => partition.ReleaseAsync())).ConfigureAwait(false);
        }
    }
}
