using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Onnx;

/// <summary>
/// The output columns as ONNX nodes, in the order of the columns. A Gaussian trainer's graph does not marginalise: a row
/// with NaN gives NaN.
/// </summary>
internal static class OnnxOutputs
{
    /// <summary>The label, scores, probabilities, log-density and features.</summary>
    public static OnnxValue[] OfClustering(Mixture gaussians, OnnxValue features) =>
        [.. OfLogTerms(new OnnxMixture(gaussians, features).LogTerms, features.ZeroOrNaN()), features];

    /// <summary>The first four of those.</summary>
    /// <param name="byComponent">log(weight × density): components × rows × 1.</param>
    /// <param name="unscorable">For each row, NaN if it cannot be scored and otherwise 0; null if every row can be.</param>
    public static OnnxValue[] OfLogTerms(OnnxValue byComponent, OnnxValue? unscorable)
    {
        OnnxGraph graph = byComponent.Graph;
        OnnxValue unscored = unscorable ?? graph.Constant([0], 1),
            logTerms = graph.Node("Transpose", [byComponent.Reduce("Sum", 2, keep: false)]),
            best = graph.Node("ArgMax", [logTerms], ("axis", 1L), ("keepdims", 1L)).AsNumber(),
            terms = (logTerms - logTerms.Reduce("Max", 1)).Apply("Exp");
        return
        [
            (best + 1) * unscored.IsNaN().Apply("Not").AsNumber(),
            (logTerms * -1).Finite() + unscored,
            terms / terms.Reduce("Sum", 1) + unscored,
            byComponent.LogSumExp().Finite() + unscored,
        ];
    }

    /// <summary>The score, flag, tail probability and contributions. A row that cannot be scored is flagged.</summary>
    public static OnnxValue[] OfAnomalies(Detector detector, OnnxValue features)
    {
        OnnxMixture[] mixtures = [.. detector.Ensemble.Members.Select(member => new OnnxMixture(member.Model.Mixture, features))];
        OnnxValue Mean(Func<OnnxMixture, OnnxValue> value) =>
            mixtures.Select(value).Aggregate((sum, next) => sum + next) * (1.0 / mixtures.Length);

        OnnxValue unscored = features.ZeroOrNaN(),
            rawScore = Mean(mixture => mixture.LogDensity()) * -1,
            score = Asinh(rawScore + -detector.Calibration.MedianRawScore) + unscored;
        OnnxValue rounded = features.Graph.Cast(features.Graph.Cast(score, typeof(float)), typeof(double));
        return
        [
            score,
            rounded.Apply("Greater", (float)detector.Calibration.Threshold).Apply("Or", unscored.IsNaN()),
            Tail(detector.Calibration.Tails, rawScore) + unscored,
            Mean(mixture => mixture.SquaredDeviations()).Apply("Sqrt").Finite() + unscored,
        ];
    }

    /// <summary>
    /// ONNX Runtime has Asinh for singles only. With s = 1 + |x|, asinh |x| = log s + log(|x|/s + √((x/s)² + 1/s²)),
    /// which cannot overflow.
    /// </summary>
    private static OnnxValue Asinh(OnnxValue x)
    {
        OnnxValue size = x.Apply("Abs"),
            scale = size + 1,
            part = size / scale,
            rest = x.Graph.Constant([1], 1) / scale;
        return x.Apply("Sign") * (scale.Apply("Log") + (part + (part * part + rest * rest).Apply("Sqrt")).Apply("Log"));
    }

    /// <summary>The table without a search: each stretch between knots adds as much of its drop as still lies ahead.</summary>
    private static OnnxValue Tail(TailTable table, OnnxValue rawScore)
    {
        var (knots, tails) = (table.RawScores, table.Tails);
        OnnxValue beyond = ((rawScore + -knots[^1]).Apply("Max", 0) * (-1 / table.Decay)).Apply("Exp") * tails[^1];
        if (knots.Length == 1)
            return beyond;

        OnnxValue PerStretch(Func<int, double> value) =>
            rawScore.Graph.Constant(Enumerable.Range(1, knots.Length - 1).Select(value), 1, knots.Length - 1);
        OnnxValue ahead = ((PerStretch(i => knots[i]) - rawScore) / PerStretch(i => knots[i] - knots[i - 1])).Clamp(0, 1);
        return (ahead * PerStretch(i => tails[i - 1] - tails[i])).Reduce("Sum", 1) + beyond;
    }
}
