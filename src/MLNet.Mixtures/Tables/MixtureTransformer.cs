using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Tables;

namespace MLNet.Mixtures;

/// <summary>
/// A mixture that was fitted to a table, in an ML.NET pipeline. It is immutable and thread-safe, and saves with
/// <c>mlContext.Model.Save</c>.
/// </summary>
public sealed class MixtureTransformer : MixtureTransformerBase
{
    private readonly TableScoring _scoring;

    internal MixtureTransformer(IHostEnvironment environment, TableScoring scoring)
        : base(environment, scoring) => (_scoring, Model) = (scoring, new(scoring.Fit.Model));

    /// <summary>The mixture. Cluster j is <c>PredictedLabel</c> j + 1.</summary>
    public MixtureModel Model { get; }

    /// <summary>What was inferred and chosen, and how the fit went.</summary>
    public MixtureReport Report => _scoring.Fit.Report;

    /// <inheritdoc cref="GaussianMixtureModel.Profile"/>
    public MixtureProfile Profile() => Model.Profile();

    /// <summary>Learns from a new batch without the earlier rows, as <see cref="TableFit.Update"/> does.</summary>
    /// <param name="batch">Rows with the columns that the trainer read, after the same transforms. Labels are matched by value.</param>
    /// <param name="forgetting">The share of all that was learned before to forget first, from 0 to 1.</param>
    /// <returns>A new transformer; this one is unchanged.</returns>
    public MixtureTransformer Update(IDataView batch, double forgetting = 0) =>
        Update(batch, new UpdateOptions { Forgetting = forgetting });

    /// <summary>Learns from a new batch as <see cref="Update(IDataView, double)"/> does, with all the options.</summary>
    public MixtureTransformer Update(IDataView batch, UpdateOptions options) =>
        new(HostEnvironment, _scoring.With(Training.Update(HostEnvironment, _scoring.Fit, batch, options, _scoring.Read)));

    /// <inheritdoc cref="GaussianMixtureTransformer.Bootstrap"/>
    public MixtureBootstrap Bootstrap(IDataView data, BootstrapOptions? options = null) =>
        Training.Bootstrap(HostEnvironment, _scoring.Fit, data, options, _scoring.Read);

    /// <summary>
    /// A transformer with the same components in another number of clusters, as <see cref="MixtureModel.WithNumberOfClusters"/>
    /// gives. Labels do not name those, so it neither shows them nor reads them in an update.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is below 1, or above the number of components.</exception>
    public MixtureTransformer WithNumberOfClusters(int numberOfClusters) =>
        new(HostEnvironment, _scoring.With(_scoring.Fit.Regrouped(Model.WithNumberOfClusters(numberOfClusters).Fitted)));

    /// <summary>The model's profile in about a screen, and what the report leaves in doubt.</summary>
    public override string ToString() => Report.WithDoubts(Model.ToString());
}
