using MLNet.Mixtures.Common;
using MLNet.Mixtures.Diagnostics;

namespace MLNet.Mixtures;

/// <summary>
/// One feature in one cluster, beside the same feature in all the others. It has either a range or some
/// <see cref="Levels"/>. The figures are the model's, in the feature's own units. It is immutable.
/// </summary>
public sealed class ClusterTrait
{
    private readonly Func<TraitDetail> _describe;

    internal ClusterTrait(string feature, int position, double strength, Func<TraitDetail> describe) =>
        (Feature, Position, Strength, _describe) = (feature, position, strength, describe);

    /// <inheritdoc cref="FeatureSeparation.Feature"/>
    public string Feature { get; }

    /// <inheritdoc cref="FeatureSeparation.Position"/>
    public int Position { get; }

    /// <summary>
    /// From 0, if the feature has the same distribution here as elsewhere, to 1, if its value alone tells this cluster from
    /// the rest. It is the total variation distance between the two.
    /// </summary>
    public double Strength { get; }

    /// <summary>The way in which it differs.</summary>
    public TraitKind Kind => Detail.Kind;

    /// <summary>The median of a number, or else the commonest level: a double, a bool or text.</summary>
    public object Typical => Detail.Typical;

    /// <summary>A tenth of the cluster's rows lie below this.</summary>
    public double? Low => Detail.Range?.Low;

    /// <summary>A tenth of the cluster's rows lie above this.</summary>
    public double? High => Detail.Range?.High;

    /// <summary>The median of the other clusters' rows together.</summary>
    public double? OthersMedian => Detail.OthersMedian;

    /// <summary>A tenth of the other clusters' rows lie below this.</summary>
    public double? OthersLow => Detail.OthersRange?.Low;

    /// <summary>A tenth of the other clusters' rows lie above this.</summary>
    public double? OthersHigh => Detail.OthersRange?.High;

    /// <summary>Up to three values whose share makes most of the difference; empty if there is a range.</summary>
    public IReadOnlyList<object> Levels => Detail.Levels;

    /// <summary>The share of the cluster's rows that have one of the <see cref="Levels"/>.</summary>
    public double? Share => Detail.Shares?.Own;

    /// <summary>The same share among the other clusters' rows.</summary>
    public double? OthersShare => Detail.Shares?.Others;

    /// <summary><see cref="Typical"/>, to the digits that matter.</summary>
    internal string TypicalText =>
        Low is not null ? Shown((double)Typical)
        : Typical is double median && !Levels.Contains(Typical) ? Text.Number(median)
        : Text.Bare(Typical);

    /// <summary>Made on first use; threads that race make the same.</summary>
    private TraitDetail Detail => field ??= _describe();

    /// <summary>As in "Mass is high: 5080 (4450 to 5710); others 3700 (3150 to 4280)", or "Sex is 'male' in 80%; others 30%".</summary>
    public override string ToString()
    {
        string own = Share is { } share
                ? $"{Text.Either([.. Levels.Select(level => Text.Cell(level, digits: 5))])} in {Text.Percent(share)}"
                : Summary((double)Typical, Low, High),
            others = OthersShare is { } theirs ? Text.Percent(theirs) : Summary(OthersMedian, OthersLow, OthersHigh);
        return $"{Text.Escaped(Feature)} is "
            + Kind switch
            {
                TraitKind.Ordinary => own,
                TraitKind.Levels => $"{own}; others {others}",
                TraitKind.Spread => $"spread out: {own}; others {others}",
                _ => $"{Kind.ToString().ToLowerInvariant()}: {own}; others {others}",
            };
    }

    private string Summary(double? median, double? low, double? high) =>
        Shown(median) + (Shown(low) == Shown(high) ? "" : $" ({Shown(low)} to {Shown(high)})");

    /// <summary>Digits go by the cluster's own range, unless that is nothing beside the whole.</summary>
    private string Shown(double? value)
    {
        double whole = Math.Max(High!.Value, OthersHigh!.Value) - Math.Min(Low!.Value, OthersLow!.Value),
            own = High.Value - Low.Value;
        return Text.Beside(value!.Value, own > whole / 200 ? own : whole);
    }
}
