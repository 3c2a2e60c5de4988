using Microsoft.Extensions.ObjectPool;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Basics;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>
/// Scores rows by how unlikely they are under one or more mixtures, and flags those above a threshold. It is immutable
/// and thread-safe. In a row, NaN means missing: the row is judged on the features that it has.
/// </summary>
public sealed class GaussianMixtureDetector
{
    private readonly ObjectPool<AnomalyScorer> _scorers;

    internal GaussianMixtureDetector(
        IEnumerable<GaussianMixtureModel> models,
        TailTable tails,
        double threshold,
        IEnumerable<string> warnings
    )
    {
        Models = Array.AsReadOnly([.. models]);
        FitWarnings = [.. warnings];
        Tails = tails;
        TypicalSurprise = tails.SurpriseAt(0.5);
        Threshold = threshold;
        Warnings = Array.AsReadOnly([.. FitWarnings, .. AboutCeiling()]);
        _scorers = Pool.Of(() => new AnomalyScorer(Models));
    }

    /// <summary>The mixtures whose log-densities are averaged.</summary>
    public IReadOnlyList<GaussianMixtureModel> Models { get; }

    /// <summary>Rows that score above this are anomalies.</summary>
    public double Threshold { get; }

    /// <summary>Everything that the fit skipped or left in doubt.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The number of values in a row.</summary>
    public int FeatureCount => Models[0].FeatureCount;

    /// <summary>The warnings that do not depend on the threshold.</summary>
    internal string[] FitWarnings { get; }

    internal TailTable Tails { get; }

    internal double TypicalSurprise { get; }

    /// <summary>
    /// Higher is more anomalous, and 0 is the median of the training rows. It is asinh of how far the mean log-density
    /// lies below that median, so it keeps rising with distance yet stays small. It is +∞ if a feature is infinite.
    /// </summary>
    public double Score(ReadOnlySpan<double> row) => ScoreOf(Evaluate(row, static scorer => scorer.Surprise));

    /// <summary>Whether <see cref="Score"/> is above <see cref="Threshold"/>.</summary>
    public bool IsAnomaly(ReadOnlySpan<double> row) => Score(row) > Threshold;

    /// <summary>The share of rows like the training rows that is expected to score at least as high as this one.</summary>
    public double TailProbability(ReadOnlySpan<double> row) => Tails.TailAt(Evaluate(row, static scorer => scorer.Surprise));

    /// <summary>
    /// How many standard deviations each feature is from what the row's other features predict; 0 for a missing one.
    /// </summary>
    public double[] FeatureContributions(ReadOnlySpan<double> row) => Evaluate(row, static scorer => scorer.Explain().ToArray());

    /// <summary>The same detector with another threshold on <see cref="Score"/>.</summary>
    public GaussianMixtureDetector WithThreshold(double threshold)
    {
        Argument.Require(Math.Abs(threshold) < float.MaxValue, nameof(threshold), threshold, "a finite score");
        return new(Models, Tails, threshold, FitWarnings);
    }

    /// <summary>
    /// The same detector with the threshold that flags this share of rows like the training rows. If more than that
    /// lay far beyond all the rest, they are all flagged, and a warning says so.
    /// </summary>
    public GaussianMixtureDetector WithContamination(double contamination)
    {
        AnomalyOptions.RequireContamination(contamination, nameof(contamination));
        return WithThreshold(ScoreOf(Math.Min(Tails.SurpriseAt(contamination), Tails.Ceiling)));
    }

    /// <summary>The mixtures' sizes, the threshold and any warnings.</summary>
    public override string ToString() =>
        string.Join(
            Environment.NewLine,
            [
                $"Anomaly detector over {Text.Count(FeatureCount, "feature")}, "
                    + $"averaging mixtures of {string.Join(", ", Models.Select(model => model.Components.Count))} components",
                Invariant($"  Threshold {Threshold:F3}, which flags ")
                    + Invariant($"{100 * Tails.TailAt(TypicalSurprise + Math.Sinh(Threshold)):G3}% of rows like the training ")
                    + "rows",
                .. Warnings.Select(warning => $"  Warning: {warning}"),
            ]
        );

    internal double ScoreOf(double surprise) => Math.Asinh(surprise - TypicalSurprise);

    private IEnumerable<string> AboutCeiling()
    {
        if (Threshold == ScoreOf(Tails.Ceiling))
        {
            yield return "More rows look anomalous than the contamination allows: "
                + Invariant($"{100 * Tails.ShareBeyondCeiling:G2}% of the training rows lie far beyond all the rest. ")
                + "The threshold is set below them, so that they hide nothing, and they are all flagged. "
                + "Look for a placeholder such as -9999, which should be NaN, or raise the contamination.";
        }
    }

    private TResult Evaluate<TResult>(ReadOnlySpan<double> row, Func<AnomalyScorer, TResult> result)
    {
        GaussianMixtureModel.CheckRow(row.Length, FeatureCount);
        AnomalyScorer scorer = _scorers.Get();
        scorer.Score(row);
        TResult value = result(scorer);
        _scorers.Return(scorer);
        return value;
    }
}
