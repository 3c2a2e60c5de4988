using MLNet.Mixtures.Algebra;
using MLNet.Mixtures.Coding;

namespace MLNet.Mixtures.Profiles;

/// <summary>How one feature differs between each cluster and the rest. Nothing here depends on the feature's units.</summary>
internal sealed class Contrast
{
    /// <summary>A trait's range holds this share of the rows.</summary>
    public const double Coverage = 0.8;

    /// <summary>Below this strength, nine rows in ten could as well be another cluster's.</summary>
    public const double Telling = 0.1;

    /// <summary>A cluster is in the middle if this share of the others lies beyond its range on each side.</summary>
    private const double Flanking = 1 - Coverage;

    /// <summary>More levels than this in one phrase tell a reader nothing.</summary>
    private const int MostLevels = 3;

    private readonly Marginal _marginal;
    private readonly int _position;
    private readonly double[][] _shares;
    private readonly double[] _overall;

    public Contrast(Marginal marginal, int position)
    {
        (_marginal, _position, _shares) = (marginal, position, marginal.Shares());
        _overall = _shares.Aggregate((sum, own) => Vectors.Offset(sum, 1, own));
    }

    /// <summary>The mutual information of feature and cluster, as a share of the clusters' entropy.</summary>
    public FeatureSeparation Separation()
    {
        static double Entropy(IEnumerable<double> shares) =>
            -shares.Where(share => share > 0).Sum(share => share * Math.Log(share));
        double all = Entropy(_marginal.Weights),
            shared = all + Entropy(_overall) - Entropy(_shares.SelectMany(own => own));
        return new(_marginal.Coding.Raw.Name, _position, all > 1e-9 ? Math.Clamp(shared / all, 0, 1) : 0);
    }

    /// <summary>For a cluster that has weight. One with no others beside it is compared with itself.</summary>
    public ClusterTrait TraitOf(int cluster)
    {
        double weight = _marginal.Weights[cluster],
            rest = _marginal.Weights.Sum() - weight;
        bool isAlone = rest < 1e-9;
        double[] own = Array.ConvertAll(_shares[cluster], share => share / weight),
            others = isAlone ? own : [.. _overall.Select((share, c) => Math.Max(0, share - _shares[cluster][c]) / rest)],
            excess = Vectors.Difference(own, others);
        double strength = Math.Min(1, excess.Sum(Math.Abs) / 2);

        object[] levels = _marginal.Levels;
        int[] named =
            strength < Telling
                ? [.. Enumerable.Range(0, levels.Length).OrderByDescending(level => own[level]).Take(1)]
                : LeadingLevels(excess.AsSpan(0, levels.Length), strength);
        string name = _marginal.Coding.Raw.Name;
        ClusterTrait ByLevels(TraitKind kind, object typical) =>
            new(name, _position, strength)
            {
                Kind = kind,
                Typical = typical,
                Levels = [.. named.Select(level => levels[level])],
                Share = named.Sum(level => own[level]),
                OthersShare = named.Sum(level => others[level]),
            };
        if (!_marginal.IsOrdered)
        {
            return ByLevels(
                strength < Telling ? TraitKind.Ordinary : TraitKind.Levels,
                levels[Vectors.IndexOfMax(own.AsSpan(0, levels.Length))]
            );
        }

        Forecast inside = _marginal.In(each => each == cluster),
            outside = isAlone ? inside : _marginal.In(each => each != cluster);
        double median = Rounded(inside.Quantile(0.5));
        if (strength >= Telling && named is [int only] && Dominates(own[only], others[only], strength))
            return ByLevels(TraitKind.Levels, median);

        var (range, othersRange) = (inside.Range(Coverage), outside.Range(Coverage));
        return new(name, _position, strength)
        {
            Kind = strength < Telling ? TraitKind.Ordinary : Standing(inside, outside, range, othersRange),
            Typical = median,
            Low = Rounded(range.Low),
            High = Rounded(range.High),
            OthersLow = Rounded(othersRange.Low),
            OthersHigh = Rounded(othersRange.High),
        };
    }

    private static TraitKind Standing(
        Forecast inside,
        Forecast outside,
        (double Low, double High) range,
        (double Low, double High) othersRange
    )
    {
        static (double Below, double Above) Beyond(Forecast forecast, (double Low, double High) range) =>
            (forecast.ShareUpTo(Math.BitDecrement(range.Low)), 1 - forecast.ShareUpTo(range.High));
        var (theirs, ours) = (Beyond(outside, range), Beyond(inside, othersRange));
        return Math.Min(theirs.Below, theirs.Above) > Flanking ? TraitKind.Middling
            : Math.Min(ours.Below, ours.Above) > Flanking ? TraitKind.Spread
            : theirs.Below + ours.Above > theirs.Above + ours.Below ? TraitKind.High
            : TraitKind.Low;
    }

    /// <summary>The fewest levels that the cluster has more of and that make most of the difference, or else one that it lacks.</summary>
    private static int[] LeadingLevels(ReadOnlySpan<double> ofLevels, double strength)
    {
        double[] excess = [.. ofLevels];
        int[] order = [.. Enumerable.Range(0, excess.Length).OrderByDescending(level => excess[level])];
        int[] more =
        [
            .. order
                .Take(MostLevels)
                .TakeWhile(
                    (level, rank) => excess[level] > 0 && order.Take(rank).Sum(each => excess[each]) < Coverage * strength
                ),
        ];
        return order is [.., int lacking] && more.Sum(level => excess[level]) < -Coverage * excess[lacking] ? [lacking] : more;
    }

    /// <summary>
    /// Whether one value of a number says it all. A range can show a level that the cluster merely leans to, but not how many
    /// rows are on a pile.
    /// </summary>
    private bool Dominates(double own, double others, double strength) =>
        Math.Abs(own - others) > Coverage * strength && (_marginal.Coding is NumberCoding || own > Coverage);

    private double Rounded(double value) => _marginal.Coding is NumberCoding { IsWhole: true } ? Math.Round(value) + 0.0 : value;
}
