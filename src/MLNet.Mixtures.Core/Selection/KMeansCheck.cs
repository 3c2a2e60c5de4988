using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Holds a winner of a given size against k-means on standardised features. Groups that differ in one flag alone gain
/// no likelihood, and lose to whatever a spare component finds by chance. So if k-means finds other groups that are
/// clearly apart, they are taken unless the winner is really better, and then the user is told of them.
/// </summary>
internal static class KMeansCheck
{
    /// <summary>Two methods that find the same groups still place a few rows in a hundred differently.</summary>
    private const double OtherGroups = 0.05;

    public static SearchOutcome Apply(SearchOutcome found, Random random)
    {
        var (state, best, _) = found;
        if (state.Plan.Settings.Structure.IsUnitFree || state.Proposer.Joint!.KMeans(best, random) is not { } groups)
            return found;

        bool apart = groups.Count >= best.Count && !state.Sample.MembershipsOf(groups).StandApart().Contains(false);
        if (!apart || found.ShareMovedFrom(groups) < OtherGroups)
            return found;

        // One step only: more would slide off a flag, which rounding sets just 3.5 deviations from its other value.
        var solver = new EmSolver(state.Noisy, state.Rule(best.Family));
        Trial rival = state.Scorer.Assess(new SolverRun(solver, solver.Cycle(solver.Open(groups)), accelerate: false));

        // What a spare component finds by chance stays under half its price, and scores count likelihood twice.
        double price = state.Scorer.PriceOfComponent(best);
        bool hasSpare = Merger.FreeMerges(best, state).Any(merge => merge.Loss < price);
        return rival.Count == best.Count && rival.Score < best.Score + (hasSpare ? price : 0)
            ? found with
            {
                Best = rival,
            }
            : found with
            {
                RivalFeatures = TellingFeatures(groups, state),
            };
    }

    /// <summary>
    /// The features whose variance lies mostly between the groups, the most telling first; always at least one.
    /// </summary>
    private static int[] TellingFeatures(Mixture groups, SearchState state)
    {
        var (within, rounding) = (groups[0].Density, state.Noisy.Noise.Rounding);
        double ShareWithin(int f) => (within.Variance(f) - rounding[f, f]) / Math.Pow(state.Plan.Scales.Features[f].Spread, 2);
        return
        [
            .. Enumerable
                .Range(0, within.FeatureCount)
                .OrderBy(ShareWithin)
                .Where((f, rank) => rank == 0 || ShareWithin(f) < 0.5),
        ];
    }
}
