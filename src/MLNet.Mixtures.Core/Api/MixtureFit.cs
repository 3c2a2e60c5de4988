using System.Runtime.CompilerServices;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;

namespace MLNet.Mixtures;

/// <summary>A fitted model and the report on it. It is immutable and thread-safe.</summary>
public sealed class MixtureFit : IReportable<TrainingData>, IReportable<IEnumerable<double[]>>, IReportable<IEnumerable<float[]>>
{
    internal MixtureFit(FitResult result) => (Result, Model) = (result, new(result.Model));

    /// <summary>The mixture.</summary>
    public GaussianMixtureModel Model { get; }

    /// <summary>What was chosen, and how the fit went.</summary>
    public MixtureReport Report => Result.Report;

    internal FitResult Result { get; }

    /// <summary>Allows <c>var (model, report) = GaussianMixture.Fit(rows)</c>.</summary>
    public void Deconstruct(out GaussianMixtureModel model, out MixtureReport report) => (model, report) = (Model, Report);

    /// <summary>
    /// Learns from a new batch by stepwise EM, without the earlier rows. The components keep their number, order and
    /// structure, the batch is trimmed and weighed as the first rows were, and the new report's figures are for it.
    /// </summary>
    /// <param name="batch">The new rows.</param>
    /// <param name="forgetting">The share of all that was learned before to forget first, from 0 to 1.</param>
    /// <returns>A new fit; this one is unchanged.</returns>
    /// <exception cref="InvalidOperationException">No row is usable.</exception>
    public MixtureFit Update(TrainingData batch, double forgetting = 0) =>
        Update(batch, new UpdateOptions { Forgetting = forgetting });

    /// <summary>Learns from a new batch as <see cref="Update(TrainingData, double)"/> does, with all the options.</summary>
    [OverloadResolutionPriority(-1)]
    public MixtureFit Update(TrainingData batch, UpdateOptions options)
    {
        ArgumentNullException.ThrowIfNull(batch);
        ArgumentNullException.ThrowIfNull(options);
        return new(FitOperations.Update(Result, options, Reader(batch)));
    }

    /// <inheritdoc cref="Update(TrainingData, UpdateOptions)"/>
    [OverloadResolutionPriority(-1)]
    public MixtureFit Update(IEnumerable<double[]> batch, UpdateOptions options) => Update(new TrainingData(batch), options);

    /// <inheritdoc cref="Update(TrainingData, double)"/>
    public MixtureFit Update(IEnumerable<double[]> batch, double forgetting = 0) => Update(new TrainingData(batch), forgetting);

    /// <summary>
    /// Finds out how sure the fit is: errors and intervals for weights and means, each cluster's stability, and how often each
    /// number of clusters is chosen.
    /// </summary>
    /// <param name="data">The rows that it was fitted to, with their weights and labels.</param>
    /// <param name="options">Unset: 400 resamples and 40 searches.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the rows do not have the model's features.</exception>
    /// <exception cref="InvalidOperationException">No row is usable, or no resample can be fitted.</exception>
    public MixtureBootstrap Bootstrap(TrainingData data, BootstrapOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        return FitOperations.Bootstrap(Result, options, Reader(data));
    }

    /// <inheritdoc cref="Bootstrap(TrainingData, BootstrapOptions?)"/>
    public MixtureBootstrap Bootstrap(IEnumerable<double[]> data, BootstrapOptions? options = null) =>
        Bootstrap(new TrainingData(data), options);

    /// <inheritdoc cref="Bootstrap(TrainingData, BootstrapOptions?)"/>
    public MixtureBootstrap Bootstrap(IEnumerable<float[]> data, BootstrapOptions? options = null) =>
        Bootstrap(new TrainingData(data), options);

    /// <summary>The report, then the model.</summary>
    public override string ToString() => $"{Report}{Environment.NewLine}{Model}";

    PageContent IReportable<TrainingData>.Show(TrainingData data) => FitOperations.Show(Result, Reader(data));

    PageContent IReportable<IEnumerable<double[]>>.Show(IEnumerable<double[]> data) =>
        FitOperations.Show(Result, Reader(new(data)));

    PageContent IReportable<IEnumerable<float[]>>.Show(IEnumerable<float[]> data) =>
        FitOperations.Show(Result, Reader(new(data)));

    private Func<MixtureOptions, SlabStore, RawTable> Reader(TrainingData data) =>
        (limits, slabs) =>
        {
            FeatureOrder.Require(Model.Captions.Features, data.FeatureNames);
            return RawTable.OfNumbers(data.Collect(limits, slabs), data.FeatureNames ?? Model.Captions.Features);
        };
}
