using System.Diagnostics.CodeAnalysis;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Interop;

namespace MLNet.Mixtures;

/// <summary>
/// An anomaly detector that was fitted to a table, in an ML.NET pipeline. It is immutable and thread-safe, and saves with
/// <c>mlContext.Model.Save</c>.
/// </summary>
public sealed class MixtureAnomalyTransformer : ITransformer, IReportable<IDataView>, IDetectorTransformer
{
    private readonly IHostEnvironment _environment;
    private readonly TableAnomalyScoring _scoring;

    [SuppressMessage("Performance", "CA1859", Justification = "The concrete type implements the interface explicitly.")]
    private readonly ITransformer _inner;

    internal MixtureAnomalyTransformer(IHostEnvironment environment, TableAnomalyScoring scoring) =>
        (_environment, _scoring, _inner) = (environment, scoring, new ScoringTransformer(environment, scoring));

    /// <summary>The detector, with its features, its reasons and the fit's warnings.</summary>
    public MixtureDetector Detector => _scoring.Detector;

    /// <summary>Rows whose <c>Score</c> is above this are flagged.</summary>
    public float Threshold => (float)Detector.Threshold;

    /// <inheritdoc/>
    public bool IsRowToRowMapper => true;

    /// <summary>
    /// The same transformer with another threshold on <c>Score</c>. Inside a pipeline, use
    /// <c>mlContext.AnomalyDetection.ChangeModelThreshold</c>.
    /// </summary>
    public MixtureAnomalyTransformer WithThreshold(double threshold) =>
        new(_environment, _scoring.With(Detector.WithThreshold(threshold)));

    /// <summary>The same transformer with the threshold that flags this share of rows like the training rows.</summary>
    public MixtureAnomalyTransformer WithContamination(double contamination) =>
        new(_environment, _scoring.With(Detector.WithContamination(contamination)));

    /// <summary>
    /// Adds the output columns. Nothing is computed until rows are read, and then only if an output is asked for.
    /// </summary>
    public IDataView Transform(IDataView input) => _inner.Transform(input);

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => _inner.GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => _inner.GetRowToRowMapper(inputSchema);

    /// <summary>The features, the threshold and any warnings.</summary>
    public override string ToString() => Detector.ToString();

    void ICanSaveModel.Save(ModelSaveContext ctx) => _inner.Save(ctx);

    Exhibit IReportable<IDataView>.Show(IDataView data) => _scoring.Show(data);

    ITransformer IDetectorTransformer.With(Func<Calibration, Calibration> change) =>
        new MixtureAnomalyTransformer(_environment, _scoring.With(new(Detector.Ensemble, change(Detector.Calibration))));
}
