using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>A start near a fitted candidate, and whether the estimates say that it is better.</summary>
internal sealed record Move(Mixture Start, bool ShouldPay);

/// <summary>The starts that lie one or a few splits and merges away from a fitted candidate, the most promising first.</summary>
internal sealed class Neighbourhood
{
    /// <summary>How many single moves of each kind are worth a fit.</summary>
    private const int Tries = 2;

    /// <summary>A component is light below this share of the mean weight.</summary>
    private const double Light = 0.2;

    /// <summary>A merge's loss is an upper bound, and up to this many times too high where the rest take up the slack.</summary>
    private const double Looseness = 4;

    /// <summary>Chance gains are like chi-squares with dozens of degrees of freedom, and seldom this many times their median.</summary>
    private const double BeyondChance = 1.4;

    private readonly Mixture _mixture;
    private readonly Lazy<Split[]> _splits;
    private readonly Lazy<Merge[]> _merges;
    private readonly double _price;

    public Neighbourhood(SearchState state, Trial trial, Random random)
    {
        var memberships = new Lazy<Memberships>(() => state.Sample.MembershipsOf(trial.Mixture, random));
        _splits = new(() => new Splitter(state).Propose(trial, memberships.Value, random));
        _merges = new(() => new Merger(state, trial.Family.IsTied).Propose(trial, memberships.Value));
        (_mixture, _price) = (trial.Mixture, state.Scorer.PriceOfComponent(trial));
    }

    /// <summary>
    /// Every split that pays for itself, but at least <paramref name="least"/> and at most <paramref name="most"/>;
    /// null if there is none.
    /// </summary>
    public Mixture? Grown(int least, int most) =>
        _splits.Value.Take(Math.Min(most, Math.Max(least, _splits.Value.Count(split => split.Gain > _price)))).ToArray()
            is [_, ..] chosen
            ? Apply(chosen, [])
            : null;

    public IEnumerable<Move> Larger(int room)
    {
        if (room > 1 && _splits.Value.Count(split => split.Gain > _price) > 1)
            yield return new(Grown(1, room)!, ShouldPay: true);
        for (int i = 0; room > 0 && i < Math.Min(Tries, _splits.Value.Length); i++)
            yield return new(Apply([_splits.Value[i]], []), _splits.Value[i].Gain > _price / 2);
    }

    public IEnumerable<Move> Smaller()
    {
        // A light component that merely fits chance has no partner to merge with. It is simply left out.
        Component[] light =
        [
            .. _mixture.Where(component => component.Weight * _mixture.Count < Light).OrderBy(component => component.Weight),
        ];
        if (light.Length > 1)
            yield return new(new Mixture(_mixture.Except(light)).Normalized(), ShouldPay: true);
        if (light.Length > 0)
            yield return new(new Mixture(_mixture.Except(light[..1])).Normalized(), ShouldPay: true);

        List<Merge> paying = [];
        foreach (var merge in _merges.Value.TakeWhile(merge => merge.Loss < _price))
        {
            if (!paying.Any(other => other.Touches(merge.First) || other.Touches(merge.Second)))
                paying.Add(merge);
        }

        if (paying.Count > 1)
            yield return new(Apply([], paying), ShouldPay: true);

        foreach (var merge in _merges.Value.Take(Tries))
            yield return new(Apply([], [merge]), merge.Loss < Looseness * _price);
    }

    /// <summary>As many components, with two merged in one place for each that is split in another.</summary>
    public IEnumerable<Move> Rearranged()
    {
        if (_mixture.Count < 3)
            yield break;

        // Two components fit any rows a little better than one, so a swap must clear a margin.
        bool Pays(Split split, Merge merge) => split.Gain > merge.Loss + _price / 4;
        var (used, paying) = (new HashSet<int>(), new List<(Split Split, Merge Merge)>());
        foreach (Split split in _splits.Value.Where(split => !used.Contains(split.Index)))
        {
            Merge? cheapest = MergesBeside(split)
                .FirstOrDefault(merge => !used.Contains(merge.First) && !used.Contains(merge.Second));
            if (cheapest is not null && Pays(split, cheapest))
            {
                used.UnionWith([split.Index, cheapest.First, cheapest.Second]);
                paying.Add((split, cheapest));
            }
        }

        if (paying.Count > 1)
            yield return new(Apply(paying.Select(swap => swap.Split), [.. paying.Select(swap => swap.Merge)]), ShouldPay: true);

        var swaps =
            from split in _splits.Value
            from merge in MergesBeside(split).Take(2 * Tries)
            orderby split.Gain - merge.Loss descending
            select (split, merge);
        foreach (var (split, merge) in swaps.Take(2 * Tries))
            yield return new(Apply([split], [merge]), Pays(split, merge) || StandsOut(split, merge));
    }

    /// <summary>
    /// Where most splits do not pay, they show what chance gains. One that gains much more is of two real clusters, and
    /// some other component must be spare.
    /// </summary>
    private bool StandsOut(Split split, Merge merge) =>
        _splits.Value[_splits.Value.Length / 2].Gain is > 0 and var usual
        && usual < _price
        && split.Gain > BeyondChance * usual
        && merge.Loss < Looseness * split.Gain;

    private IEnumerable<Merge> MergesBeside(Split split) => _merges.Value.Where(merge => !merge.Touches(split.Index));

    private Mixture Apply(IEnumerable<Split> splits, List<Merge> merges)
    {
        var parts = splits.ToDictionary(split => split.Index, split => split.Parts);
        return new(
            _mixture
                .SelectMany(
                    (component, j) => parts.GetValueOrDefault(j) ?? (merges.Any(merge => merge.Touches(j)) ? [] : [component])
                )
                .Concat(merges.Select(merge => merge.Whole))
        );
    }
}
