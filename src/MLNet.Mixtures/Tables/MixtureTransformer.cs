using System.Diagnostics.CodeAnalysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Tables;

namespace MLNet.Mixtures;

/// <summary>
/// A mixture that was fitted to a table, in an ML.NET pipeline. It is immutable and thread-safe, and saves with
/// <c>mlContext.Model.Save</c>.
/// </summary>
public sealed class MixtureTransformer : ITransformer, IReportable<IDataView>
{
    private readonly IHostEnvironment _environment;
    private readonly TableScoring _scoring;

    [SuppressMessage("Performance", "CA1859", Justification = "The concrete type implements the interface explicitly.")]
    private readonly ITransformer _inner;

    internal MixtureTransformer(IHostEnvironment environment, TableScoring scoring) =>
        (_environment, _scoring, _inner) = (environment, scoring, new ScoringTransformer(environment, scoring));

    /// <summary>The mixture. Cluster j is <c>PredictedLabel</c> j + 1.</summary>
    public MixtureModel Model => _scoring.Fit.Model;

    /// <summary>What was inferred and chosen, and how the fit went.</summary>
    public MixtureReport Report => _scoring.Fit.Report;

    /// <inheritdoc/>
    public bool IsRowToRowMapper => true;

    /// <inheritdoc cref="GaussianMixtureModel.Profile"/>
    public MixtureProfile Profile() => Model.Profile();

    /// <summary>Learns from a new batch without the earlier rows, as <see cref="TableFit.Update"/> does.</summary>
    /// <param name="batch">Rows with the columns that the trainer read, after the same transforms. Labels are matched by value.</param>
    /// <param name="forgetting">The share of all that was learned before to forget first, from 0 to 1.</param>
    /// <returns>A new transformer; this one is unchanged.</returns>
    public MixtureTransformer Update(IDataView batch, double forgetting = 0) =>
        Update(batch, new UpdateOptions { Forgetting = forgetting });

    /// <summary>Learns from a new batch as <see cref="Update(IDataView, double)"/> does, with all the options.</summary>
    public MixtureTransformer Update(IDataView batch, UpdateOptions options)
    {
        ArgumentNullException.ThrowIfNull(batch);
        ArgumentNullException.ThrowIfNull(options);
        double remembered = options.RememberedWeight(_scoring.Fit.Memory.Weight);
        TableFit after = new Training(_environment, options.Limits()).Run(
            (limits, slabs) => TableUpdate.Update(_scoring.Fit, remembered, _scoring.Read(batch, limits, slabs).Rows),
            fit => fit.Report
        );
        return new(_environment, _scoring.With(after));
    }

    /// <inheritdoc cref="GaussianMixtureTransformer.Bootstrap"/>
    public MixtureBootstrap Bootstrap(IDataView data, BootstrapOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Training.Bootstrap(
            _environment,
            options,
            (own, limits, slabs) => TableSubject.Bootstrap(_scoring.Fit, _scoring.Read(data, limits, slabs), own, limits)
        );
    }

    /// <summary>
    /// A transformer with the same components in another number of clusters, as <see cref="MixtureModel.WithNumberOfClusters"/>
    /// gives. Labels do not name those, so it neither shows them nor reads them in an update.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is below 1, or above the number of components.</exception>
    public MixtureTransformer WithNumberOfClusters(int numberOfClusters) =>
        new(_environment, _scoring.With(_scoring.Fit.WithNumberOfClusters(numberOfClusters)));

    /// <inheritdoc cref="GaussianMixtureTransformer.Transform"/>
    public IDataView Transform(IDataView input) => _inner.Transform(input);

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => _inner.GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => _inner.GetRowToRowMapper(inputSchema);

    /// <summary>The model's profile in about a screen, and what the report leaves in doubt.</summary>
    public override string ToString() => string.Join(Environment.NewLine, Report.Doubts().Prepend(Model.ToString()));

    void ICanSaveModel.Save(ModelSaveContext ctx) => _inner.Save(ctx);

    Exhibit IReportable<IDataView>.Show(IDataView data) =>
        ClusterExhibit.Of(Model, Report, (limits, slabs) => _scoring.ForShowing(data.Schema).Read(data, limits, slabs).Rows);
}
