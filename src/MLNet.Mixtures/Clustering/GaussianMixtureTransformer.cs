using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Clustering;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Interop;

namespace MLNet.Mixtures;

/// <summary>
/// A fitted Gaussian mixture in an ML.NET pipeline. It is immutable and thread-safe, and saves with
/// <c>mlContext.Model.Save</c>.
/// </summary>
public sealed class GaussianMixtureTransformer : ITransformer, IReportable<IDataView>
{
    private readonly IHostEnvironment _environment;
    private readonly ClusteringScoring _scoring;

    [SuppressMessage("Performance", "CA1859", Justification = "The concrete type implements the interface explicitly.")]
    private readonly ITransformer _inner;

    internal GaussianMixtureTransformer(IHostEnvironment environment, ClusteringScoring scoring) =>
        (_environment, _scoring, _inner) = (environment, scoring, new ScoringTransformer(environment, scoring));

    /// <summary>The mixture. Component j is <c>PredictedLabel</c> j + 1.</summary>
    public GaussianMixtureModel Model => _scoring.Fit.Model;

    /// <summary>What was chosen, and how the fit went.</summary>
    public MixtureReport Report => _scoring.Fit.Report;

    /// <inheritdoc/>
    public bool IsRowToRowMapper => true;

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
    public GaussianMixtureTransformer Update(IDataView batch, UpdateOptions options)
    {
        ArgumentNullException.ThrowIfNull(batch);
        ArgumentNullException.ThrowIfNull(options);
        double remembered = options.RememberedWeight(_scoring.Fit.Memory.Weight);
        MixtureFit after = new Training(_environment, options.Limits()).Run(
            (limits, slabs) =>
                StepwiseEm.Update(
                    _scoring.Fit,
                    remembered,
                    _scoring.Read(batch, limits, slabs),
                    _scoring.Inputs.FeatureNames(batch)
                ),
            fit => fit.Report
        );
        return new(_environment, _scoring.With(after));
    }

    /// <summary>
    /// Finds out how sure the fit is: errors and intervals for weights and means, each cluster's stability, and how often each
    /// number of clusters is chosen.
    /// </summary>
    /// <param name="data">The rows that it was fitted to, after the same transforms.</param>
    /// <param name="options">Unset: 400 resamples and 40 searches.</param>
    /// <exception cref="ArgumentException">An option is out of range, or a column is missing or of the wrong type.</exception>
    /// <exception cref="InvalidOperationException">No row is usable, or no resample can be fitted.</exception>
    public MixtureBootstrap Bootstrap(IDataView data, BootstrapOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        return Training.Bootstrap(
            _environment,
            options,
            (own, limits, slabs) => GaussianSubject.Bootstrap(_scoring.Fit, _scoring.Read(data, limits, slabs), own, limits)
        );
    }

    /// <summary>
    /// Adds the output columns. Nothing is computed until rows are read, and then only if an output is asked for.
    /// </summary>
    public IDataView Transform(IDataView input) => _inner.Transform(input);

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => _inner.GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => _inner.GetRowToRowMapper(inputSchema);

    /// <summary>The model's profile in about a screen, and what the report leaves in doubt.</summary>
    public override string ToString() => string.Join(Environment.NewLine, Report.Doubts().Prepend(Model.ToString()));

    void ICanSaveModel.Save(ModelSaveContext ctx) => _inner.Save(ctx);

    Exhibit IReportable<IDataView>.Show(IDataView data) =>
        ClusterExhibit.Of(Model.AsTable, Report, (limits, slabs) => _scoring.ForShowing(data.Schema).Read(data, limits, slabs));
}
