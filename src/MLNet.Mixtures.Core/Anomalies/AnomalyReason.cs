using MLNet.Mixtures.Common;

namespace MLNet.Mixtures;

/// <summary>One feature of a row, beside what the row's other features predict of it. It is immutable.</summary>
public sealed class AnomalyReason
{
    /// <summary>As many as fit on a line of a report.</summary>
    internal const int MostShown = 3;

    internal AnomalyReason(string feature, double contribution, object seen, object expected, (double Low, double High)? range) =>
        (Feature, Contribution, Seen, Expected, ExpectedLow, ExpectedHigh) = (
            feature,
            contribution,
            seen,
            expected,
            range?.Low,
            range?.High
        );

    /// <summary>Its name. A feature without one goes by its position, as in "Features[2]".</summary>
    public string Feature { get; }

    /// <summary>How far the value is from what was expected, in standard deviations or their equivalent for a level.</summary>
    public double Contribution { get; }

    /// <summary>The row's value: a double, a bool or text.</summary>
    public object Seen { get; }

    /// <summary>The most probable level, or the median of a number, given the other features.</summary>
    public object Expected { get; }

    /// <summary>
    /// Where the range that should hold 95% of such values starts; null for text, a flag or a number with two values.
    /// </summary>
    public double? ExpectedLow { get; }

    /// <summary>Where that range ends.</summary>
    public double? ExpectedHigh { get; }

    private bool IsAsExpected => Seen.Equals(Expected) || (Seen is double value && value >= ExpectedLow && value <= ExpectedHigh);

    /// <summary>As in "Mass is 6300, expected 3400 to 4250".</summary>
    public override string ToString() =>
        $"{Text.Escaped(Feature)} is {Text.Cell(Seen, digits: 7)}, "
        + (
            ExpectedLow < ExpectedHigh ? $"expected {Text.Range(ExpectedLow.Value, ExpectedHigh.Value)}"
            : Seen.Equals(Expected) ? "as expected"
            : $"expected {Text.Cell(Expected, digits: 7)}"
        );

    /// <summary>Those that are not as expected and contribute at least half as much as the first; or else the first.</summary>
    internal static IEnumerable<AnomalyReason> Leading(IReadOnlyList<AnomalyReason> reasons) =>
        reasons.Where(reason => reason.Contribution >= reasons[0].Contribution / 2 && !reason.IsAsExpected).ToArray()
            is [_, ..] odd
            ? odd
            : reasons.Take(1);

    /// <summary>Those on one line.</summary>
    internal static string Summary(IReadOnlyList<AnomalyReason> reasons) => string.Join("; ", Leading(reasons));
}
