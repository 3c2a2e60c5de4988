using MLNet.Mixtures.Data;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>How one feature differs between each cluster and the rest. Nothing here depends on the feature's units.</summary>
internal sealed class Contrast
{
    /// <summary>A trait's range holds this share of the rows.</summary>
    public const double Coverage = 0.8;

    /// <summary>Below this strength, nine rows in ten could as well be another cluster's.</summary>
    private const double Telling = 0.1;

    /// <summary>A cluster is in the middle if this share of the others lies beyond its range on each side.</summary>
    private const double Flanking = 1 - Coverage;

    /// <summary>A shift that is just <see cref="Telling"/> makes a row the higher of two by this much more than half the time.</summary>
    private const double Leaning = 0.07;

    /// <summary>More levels than this in one phrase tell a reader nothing.</summary>
    private const int MostLevels = 3;

    /// <summary>A weight or an entropy below this is rounding.</summary>
    public const double Nothing = 1e-9;

    private readonly Marginal _marginal;

    /// <summary>For each cluster: the strength, and the share of each level in it and in the others.</summary>
    private readonly (double Strength, double[] Own, double[] Others)[] _clusters;

    public Contrast(Marginal marginal, int position)
    {
        _marginal = marginal;
        double[][] shares = marginal.Shares();
        double[] overall = shares.Aggregate((sum, own) => Vectors.Offset(sum, 1, own));
        var (levels, total, entropy) = (marginal.Levels.Length, marginal.Weights.Sum(), Entropy(marginal.Weights));
        double information = entropy + Entropy(overall) - Entropy(shares.SelectMany(own => own));
        Separation = new(marginal.Coding.Raw.Name, position, entropy > Nothing ? Math.Clamp(information / entropy, 0, 1) : 0);

        (double, double[], double[]) Compare(double[] joint, double weight)
        {
            double[] own = Array.ConvertAll(joint, share => share / weight),
                others = total - weight < Nothing
                    ? own
                    : [.. overall.Zip(joint, (all, share) => Math.Max(0, all - share) / (total - weight))];
            return (Math.Min(1, Vectors.Difference(own, others).Sum(Math.Abs) / 2), own[..levels], others[..levels]);
        }

        _clusters = [.. shares.Zip(marginal.Weights, Compare)];
    }

    public FeatureSeparation Separation { get; }

    /// <summary>For a cluster that has weight. One with no others beside it is compared with itself.</summary>
    public ClusterTrait TraitOf(int cluster) =>
        new(Separation.Feature, Separation.Position, _clusters[cluster].Strength, () => Describe(cluster));

    private static double Entropy(IEnumerable<double> shares) =>
        -shares.Where(share => share > 0).Sum(share => share * Math.Log(share));

    private static TraitKind Standing(
        UnivariateMixture inside,
        UnivariateMixture outside,
        (double Low, double High) range,
        (double Low, double High) othersRange
    )
    {
        static double Below(UnivariateMixture distribution, double value) => distribution.ShareUpTo(Math.BitDecrement(value));
        static double Flanks(UnivariateMixture distribution, (double Low, double High) range) =>
            Math.Min(Below(distribution, range.Low), 1 - distribution.ShareUpTo(range.High));

        // The chance that one of its rows is higher than another cluster's, where a tie counts half. Ranges can hide a skew.
        double higher = Enumerable
            .Range(0, 10)
            .Select(tenth => inside.Quantile((tenth + 0.5) / 10))
            .Average(value => (Below(outside, value) + outside.ShareUpTo(value)) / 2);
        return Flanks(outside, range) > Flanking ? TraitKind.Middling
            : Flanks(inside, othersRange) > Flanking ? TraitKind.Spread
            : Math.Abs(higher - 0.5) > Leaning ? (higher > 0.5 ? TraitKind.High : TraitKind.Low)
            : range.High - range.Low < othersRange.High - othersRange.Low ? TraitKind.Middling
            : TraitKind.Spread;
    }

    /// <summary>The fewest levels that the cluster has more of and that make most of the difference, or else one that it lacks.</summary>
    private static int[] LeadingLevels(double[] excess, double strength)
    {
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

    private TraitDetail Describe(int cluster)
    {
        var ((strength, own, others), levels) = (_clusters[cluster], _marginal.Levels);
        bool isTelling = strength >= Telling;
        int[] named =
            levels is [] ? []
            : isTelling ? LeadingLevels(Vectors.Difference(own, others), strength)
            : [Vectors.IndexOfMax(own)];
        TraitDetail ByLevels(object typical) =>
            new(isTelling ? TraitKind.Levels : TraitKind.Ordinary, typical, [.. named.Select(level => levels[level])])
            {
                Shares = (named.Sum(level => own[level]), named.Sum(level => others[level])),
            };
        if (!_marginal.IsOrdered)
            return ByLevels(levels[Vectors.IndexOfMax(own)]);

        UnivariateMixture inside = _marginal.In(each => each == cluster);
        double median = Rounded(inside.Quantile(0.5));
        if (isTelling && named is [int only] && Dominates(own[only], others[only], strength))
            return ByLevels(median);

        UnivariateMixture outside =
            _marginal.Weights.Sum() - _marginal.Weights[cluster] < Nothing ? inside : _marginal.In(each => each != cluster);
        var (range, othersRange) = (inside.Range(Coverage), outside.Range(Coverage));
        return new(isTelling ? Standing(inside, outside, range, othersRange) : TraitKind.Ordinary, median, Levels: [])
        {
            Range = (Rounded(range.Low), Rounded(range.High)),
            OthersMedian = Rounded(outside.Quantile(0.5)),
            OthersRange = (Rounded(othersRange.Low), Rounded(othersRange.High)),
        };
    }

    /// <summary>
    /// Whether one value of a number says it all. A range can show a level that the cluster merely leans to, but not how many
    /// rows are at a point mass.
    /// </summary>
    private bool Dominates(double own, double others, double strength) =>
        Math.Abs(own - others) > Coverage * strength && (_marginal.Coding is NumberCoding || own > Coverage);

    private double Rounded(double value) => _marginal.Coding is NumberCoding { IsWhole: true } ? Math.Round(value) + 0.0 : value;
}
