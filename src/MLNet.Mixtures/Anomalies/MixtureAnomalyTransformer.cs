using Microsoft.ML;
using Microsoft.ML.Runtime;
using MLNet.Mixtures.Anomalies;

namespace MLNet.Mixtures;

/// <summary>
/// An anomaly detector that was fitted to a table, in an ML.NET pipeline. It is immutable and thread-safe, and saves with
/// <c>mlContext.Model.Save</c>.
/// </summary>
public sealed class MixtureAnomalyTransformer : MixtureTransformerBase, IDetectorTransformer
{
    private readonly TableAnomalyScoring _scoring;

    internal MixtureAnomalyTransformer(IHostEnvironment environment, TableAnomalyScoring scoring)
        : base(environment, scoring) => (_scoring, Detector) = (scoring, new(scoring.Detector));

    /// <summary>The detector, with its features, its reasons and the fit's warnings.</summary>
    public MixtureDetector Detector { get; }

    /// <summary>Rows whose <c>Score</c> is above this are flagged.</summary>
    public float Threshold => (float)Detector.Threshold;

    /// <inheritdoc cref="GaussianMixtureAnomalyTransformer.WithThreshold"/>
    public MixtureAnomalyTransformer WithThreshold(double threshold) => With(Detector.Inner.WithThreshold(threshold));

    /// <summary>The same transformer with the threshold that flags this share of rows like the training rows.</summary>
    public MixtureAnomalyTransformer WithContamination(double contamination) =>
        With(Detector.Inner.WithContamination(contamination));

    /// <summary>The features, the threshold and any warnings.</summary>
    public override string ToString() => Detector.ToString();

    ITransformer IDetectorTransformer.With(Func<Detector, Detector> change) => With(change(Detector.Inner));

    private MixtureAnomalyTransformer With(Detector other) => new(HostEnvironment, _scoring.With(other));
}
