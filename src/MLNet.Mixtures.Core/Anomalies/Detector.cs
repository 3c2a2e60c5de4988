using Microsoft.Extensions.ObjectPool;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Anomalies;

/// <summary>A fitted detector, of which both public ones are faces. It is immutable and thread-safe.</summary>
internal sealed class Detector(Ensemble ensemble, Calibration calibration)
{
    private readonly ObjectPool<DetectorScorer> _scorers = Pool.Of(() => new DetectorScorer(ensemble));

    public Ensemble Ensemble => ensemble;

    public Calibration Calibration => calibration;

    public TableCoding Coding => ensemble.Coding;

    public IReadOnlyList<MixtureFeature> Features =>
        field ??= Array.AsReadOnly([.. Coding.Features.Select(feature => new MixtureFeature(feature, isShared: false))]);

    /// <summary>Lines about the features or the mixtures, and then about the threshold.</summary>
    public string[] Summary
    {
        get
        {
            string heading = $"Anomaly detector over {Text.Count(Features.Count, "feature")}",
                sizes = string.Join(", ", ensemble.Members.Select(member => member.Model.Mixture.Count));
            return Coding.IsPlain
                ? [$"{heading}, averaging mixtures of {sizes} components", calibration.ThresholdLine]
                : [heading, .. MixtureFeature.ByKind(Features), calibration.ThresholdLine];
        }
    }

    public Detector WithThreshold(double threshold) => new(ensemble, calibration.WithThreshold(threshold));

    public Detector WithContamination(double contamination) => new(ensemble, calibration.WithContamination(contamination));

    public double Score(ReadOnlySpan<double> row) => calibration.ScoreOf(Evaluate(row, static scorer => scorer.RawScore));

    public double TailProbability(ReadOnlySpan<double> row) =>
        calibration.Tails.TailAt(Evaluate(row, static scorer => scorer.RawScore));

    public double[] Contributions(ReadOnlySpan<double> row) =>
        Evaluate(row, static scorer => scorer.Explainer.Contributions().ToArray());

    /// <inheritdoc cref="DetectorExplainer.Reasons"/>
    public AnomalyReason[] Reasons(ReadOnlySpan<double> row, int count, Func<int, string?> textOf) =>
        Evaluate(row, scorer => scorer.Explainer.Reasons(count, textOf));

    public override string ToString() => Text.Lines([.. Summary, .. MixtureWarning.LinesOf(calibration.Warnings)], indent: "  ");

    private TResult Evaluate<TResult>(ReadOnlySpan<double> row, Func<DetectorScorer, TResult> result)
    {
        Argument.RequireRow(row.Length, Coding.RawFeatures.Length);
        DetectorScorer scorer = _scorers.Get();
        row.CopyTo(scorer.Row);
        scorer.Score();
        TResult value = result(scorer);
        _scorers.Return(scorer);
        return value;
    }
}
