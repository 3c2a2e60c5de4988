using MLNet.Mixtures.Common;
using static System.FormattableString;

namespace MLNet.Mixtures.Anomalies;

/// <summary>What takes a detector's raw score to a score, a tail probability and a flag.</summary>
/// <param name="Tails">The raw scores of held-out rows.</param>
/// <param name="Threshold">Rows that score above this are anomalies.</param>
/// <param name="FitWarnings">The warnings that do not depend on the threshold.</param>
internal sealed record Calibration(TailTable Tails, double Threshold, MixtureWarning[] FitWarnings)
{
    /// <summary>A share that rests on fewer rows than this is off by a third or more.</summary>
    public const double FewestRowsInTail = 10;

    /// <summary>Chance alone can put the share flagged off by a third. Beyond this factor either way, ties are the cause.</summary>
    private const double Leeway = 1.4;

    public double MedianRawScore { get; } = Tails.RawScoreAt(0.5);

    /// <summary>The share that the threshold was set for; null if it was given as a score.</summary>
    public double? Contamination { get; init; }

    public IReadOnlyList<MixtureWarning> Warnings => Array.AsReadOnly([.. FitWarnings, .. AboutThreshold()]);

    public string ThresholdLine =>
        Invariant(
            $"Threshold {Threshold:F3}, which flags {100 * Tails.ShareAbove(RawThreshold):G3}% of rows like the training rows"
        );

    private double RawThreshold => MedianRawScore + Math.Sinh(Threshold);

    /// <param name="tails">The raw scores of held-out rows.</param>
    /// <param name="rows">Their number.</param>
    /// <param name="contamination">The share to flag.</param>
    /// <param name="warnings">Those of the fit so far.</param>
    public static Calibration Of(TailTable tails, int rows, double contamination, IEnumerable<MixtureWarning> warnings)
    {
        if (rows * contamination < FewestRowsInTail)
        {
            warnings = warnings.Append(
                new(
                    WarningKind.RoughThreshold,
                    Invariant($"A contamination of {contamination} is under {FewestRowsInTail} of the ")
                        + $"{Text.Count(rows, "row")} that set the threshold, so it is rough. Check the share flagged on fresh rows."
                )
            );
        }

        return new Calibration(tails, 0, [.. warnings]).WithContamination(contamination);
    }

    public static void RequireContamination(double contamination, string name) =>
        Argument.Require(contamination is > 0 and < 1, name, contamination, "a share above 0 and below 1, such as 0.01");

    public double ScoreOf(double rawScore) => Math.Asinh(rawScore - MedianRawScore);

    public Calibration WithThreshold(double threshold)
    {
        Argument.Require(Math.Abs(threshold) < float.MaxValue, nameof(threshold), threshold, "a finite score");
        return this with { Threshold = threshold, Contamination = null };
    }

    public Calibration WithContamination(double contamination)
    {
        RequireContamination(contamination, nameof(contamination));
        return WithThreshold(ScoreOf(Math.Min(Tails.CutAt(contamination), Tails.Ceiling))) with { Contamination = contamination };
    }

    private IEnumerable<MixtureWarning> AboutThreshold()
    {
        double flagged = Tails.ShareAbove(RawThreshold);
        if (Threshold == ScoreOf(Tails.Ceiling))
        {
            yield return new(
                WarningKind.GrossRows,
                "More rows look anomalous than the contamination allows: "
                    + Invariant($"{100 * Tails.ShareBeyondCeiling:G2}% of the training rows lie far beyond all the rest. ")
                    + "The threshold is set below them, so that they hide nothing, and they are all flagged. "
                    + "Look for a placeholder such as -9999, which should be NaN, or raise the contamination."
            );
        }
        else if (Contamination is { } asked && (flagged > Leeway * asked || asked > Leeway * flagged))
        {
            yield return new(
                WarningKind.TiedScores,
                Invariant($"So many rows tie that no threshold flags {100 * asked:G3}% of them. ")
                    + Invariant($"The nearest flags {100 * flagged:0.##}%. Add a feature that tells equal rows apart.")
            );
        }
    }
}
