using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Clustering;

namespace MLNet.Mixtures;

/// <summary>
/// A fitted Gaussian mixture in an ML.NET pipeline. It is immutable and thread-safe, and saves with
/// <c>mlContext.Model.Save</c>.
/// </summary>
public sealed class GaussianMixtureTransformer : MixtureTransformerBase
{
    private readonly ClusteringScoring _scoring;

    internal GaussianMixtureTransformer(IHostEnvironment environment, ClusteringScoring scoring)
        : base(environment, scoring) => (_scoring, Model) = (scoring, new(scoring.Fit.Model));

    /// <summary>The mixture. Component j is <c>PredictedLabel</c> j + 1.</summary>
    public GaussianMixtureModel Model { get; }

    /// <summary>What was chosen, and how the fit went.</summary>
    public MixtureReport Report => _scoring.Fit.Report;

    /// <inheritdoc cref="GaussianMixtureModel.Profile"/>
    public MixtureProfile Profile() => Model.Profile();

    /// <summary>
    /// Learns from a new batch without the earlier rows, as <see cref="MixtureFit.Update(TrainingData, double)"/> does.
    /// </summary>
    /// <param name="batch">
    /// Rows with the columns that the trainer read, after the same transforms. Labels are matched by value.
    /// </param>
    /// <param name="forgetting">The share of all that was learned before to forget first, from 0 to 1.</param>
    /// <returns>A new transformer; this one is unchanged.</returns>
    public GaussianMixtureTransformer Update(IDataView batch, double forgetting = 0) =>
        Update(batch, new UpdateOptions { Forgetting = forgetting });

    /// <summary>Learns from a new batch as <see cref="Update(IDataView, double)"/> does, with all the options.</summary>
    [OverloadResolutionPriority(-1)]
    public GaussianMixtureTransformer Update(IDataView batch, UpdateOptions options) =>
        new(HostEnvironment, _scoring.With(Training.Update(HostEnvironment, _scoring.Fit, batch, options, _scoring.Read)));

    /// <summary>
    /// Finds out how sure the fit is: errors and intervals for weights and means, each cluster's stability, and how often each
    /// number of clusters is chosen.
    /// </summary>
    /// <param name="data">The rows that it was fitted to, after the same transforms.</param>
    /// <param name="options">Unset: 400 resamples and 40 searches.</param>
    /// <exception cref="ArgumentException">An option is out of range, or a column is missing or of the wrong type.</exception>
    /// <exception cref="InvalidOperationException">No row is usable, or no resample can be fitted.</exception>
    public MixtureBootstrap Bootstrap(IDataView data, BootstrapOptions? options = null) =>
        Training.Bootstrap(HostEnvironment, _scoring.Fit, data, options, _scoring.Read);

    /// <summary>The model's profile in about a screen, and what the report leaves in doubt.</summary>
    public override string ToString() => Report.WithDoubts(Model.ToString());
}
