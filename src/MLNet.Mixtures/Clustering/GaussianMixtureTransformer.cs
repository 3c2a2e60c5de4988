using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Clustering;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Fitting;
using MLNet.Mixtures.Interop;

namespace MLNet.Mixtures;

/// <summary>
/// A fitted Gaussian mixture in an ML.NET pipeline. It is immutable and thread-safe, and saves with
/// <c>mlContext.Model.Save</c>.
/// </summary>
public sealed class GaussianMixtureTransformer : ITransformer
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
        var (before, inputs) = (_scoring.Fit, _scoring.Inputs);
        InputColumns.Features(batch.Schema, inputs.Features, _scoring.FeatureCount);
        inputs.Check(InputColumns.ShapeOf(batch.Schema));

        double remembered = options.RememberedWeight(before.Memory.Weight);
        Func<int, int>? components = inputs.Label is { } label ? _scoring.Labels?.ComponentsOf(batch.Schema[label]) : null;
        MixtureFit after = new Training(_environment, options.Limits()).Run(
            (limits, slabs) =>
                StepwiseEm.Update(before, remembered, inputs.Read(batch, limits, slabs, components), inputs.FeatureNames(batch)),
            fit => fit.Report
        );
        return new(_environment, _scoring.With(after));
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
}
