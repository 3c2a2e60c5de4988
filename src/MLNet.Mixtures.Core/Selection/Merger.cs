using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// A way to replace two components by one, the log-likelihood that it is expected to lose, and how much of that is the
/// entropy of the choice between them.
/// </summary>
internal sealed record Merge(int First, int Second, Component Whole, double Loss, double Overlap)
{
    public bool Touches(int component) => component == First || component == Second;
}

/// <summary>Prices the merging of neighbouring components from their parameters and overlap, with no further pass.</summary>
/// <param name="state">The sample.</param>
/// <param name="keepSpread">Whether the merged component must keep the spread that its parts shared.</param>
internal sealed class Merger(SearchState state, bool keepSpread)
{
    /// <summary>What a trial's components are worth as clusters: the merges, if the result may have any spread.</summary>
    public static Merge[] FreeMerges(Trial trial, SearchState state) =>
        new Merger(state, keepSpread: false).Propose(trial, state.Sample.MembershipsOf(trial.Mixture));

    /// <summary>Each component with its nearest neighbour and with the one that it overlaps most; the cheapest first.</summary>
    public Merge[] Propose(Trial trial, Memberships memberships)
    {
        Mixture mixture = trial.Mixture;
        if (mixture.Count < 2)
            return [];

        SquareMatrix overlaps = memberships.Overlaps();
        var pairs = new SortedSet<(int First, int Second)>();
        for (int j = 0; j < mixture.Count; j++)
        {
            int[] others = [.. Enumerable.Range(0, mixture.Count).Where(other => other != j)];
            int nearest = others.MinBy(other => mixture[other].Density.DistanceSquaredTo(mixture[j].Density)),
                closest = others.MaxBy(other => overlaps[j, other]);
            pairs.Add((Math.Min(j, nearest), Math.Max(j, nearest)));
            if (overlaps[j, closest] > 0)
                pairs.Add((Math.Min(j, closest), Math.Max(j, closest)));
        }

        return
        [
            .. pairs
                .Select(pair => Price(trial, pair.First, pair.Second, overlaps[pair.First, pair.Second]))
                .OrderBy(merge => merge.Loss),
        ];
    }

    /// <summary>
    /// EM's lower bound with the two posteriors added together: the expected log terms change, and their entropy is
    /// lost.
    /// </summary>
    private Merge Price(Trial trial, int first, int second, double overlap)
    {
        Component[] parts = [trial.Mixture[first], trial.Mixture[second]];
        Estimator estimator = trial.Run.Solver.Rule.Estimator;
        Moments[] own = Array.ConvertAll(parts, part => estimator.MomentsOf(part.Density, part.Weight * state.Rows.TotalWeight));
        Moments both = own[0].Merge(own[1]);
        var whole = new Component(
            parts[0].Weight + parts[1].Weight,
            keepSpread ? estimator.UpdateCentre(parts[0].Density, both) : state.Proposer.Whole(both, trial.Family)
        );
        double apart = own[0].ExpectedLogTerm(parts[0]) + own[1].ExpectedLogTerm(parts[1]) + overlap;
        return new(first, second, whole, apart - both.ExpectedLogTerm(whole), overlap);
    }
}
