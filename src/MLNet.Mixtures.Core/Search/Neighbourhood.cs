using MLNet.Mixtures.Families;

namespace MLNet.Mixtures.Search;

/// <summary>A start near a fitted candidate, and whether the estimates say that it is better.</summary>
internal sealed record Move(Mixture Start, bool ShouldPay);

/// <summary>The starts that lie one or a few splits and merges away from a fitted candidate, the most promising first.</summary>
internal sealed class Neighbourhood
{
    /// <summary>How many single moves of each kind are worth a fit.</summary>
    private const int Tries = 2;

    /// <summary>A component is light below this share of the mean weight.</summary>
    private const double Light = 0.2;

    private readonly Mixture _mixture;
    private readonly Lazy<Split[]> _splits;
    private readonly Lazy<Merge[]> _merges;
    private readonly double _price;

    public Neighbourhood(Workbench bench, Trial trial, Random random)
    {
        var memberships = new Lazy<Memberships>(() => bench.Sample.MembershipsOf(trial.Mixture, random));
        _splits = new(() => new Splitter(bench).Propose(trial, memberships.Value, random));
        _merges = new(() => new Merger(bench, trial.Family.IsTied).Propose(trial, memberships.Value));
        (_mixture, _price) = (trial.Mixture, bench.Judge.PriceOfComponent(trial));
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
        // A light component that merely fits luck has no partner to merge with. It is simply left out.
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

        // The loss is an upper bound, and a loose one where the rest of the mixture would take up the slack.
        foreach (var merge in _merges.Value.Take(Tries))
            yield return new(Apply([], [merge]), merge.Loss < 4 * _price);
    }

    /// <summary>As many components, with two merged in one place for each that is split in another.</summary>
    public IEnumerable<Move> Rearranged()
    {
        if (_mixture.Count < 3)
            yield break;

        var swaps = _splits
            .Value.SelectMany(
                split => _merges.Value.Where(merge => !merge.Touches(split.Index)),
                (split, merge) => (Split: split, Merge: merge)
            )
            .OrderByDescending(swap => swap.Split.Gain - swap.Merge.Loss)
            .ToArray();

        // Two components fit any rows a little better than one, so a swap must clear a margin.
        var (used, paying) = (new HashSet<int>(), new List<(Split Split, Merge Merge)>());
        foreach (var swap in swaps.TakeWhile(swap => swap.Split.Gain > swap.Merge.Loss + _price / 4))
        {
            int[] involved = [swap.Split.Index, swap.Merge.First, swap.Merge.Second];
            if (!used.Overlaps(involved))
            {
                used.UnionWith(involved);
                paying.Add(swap);
            }
        }

        if (paying.Count > 1)
            yield return new(Apply(paying.Select(swap => swap.Split), [.. paying.Select(swap => swap.Merge)]), ShouldPay: true);
        foreach (var (split, merge) in swaps.Take(2 * Tries))
            yield return new(Apply([split], [merge]), split.Gain > merge.Loss + _price / 4);
    }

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
