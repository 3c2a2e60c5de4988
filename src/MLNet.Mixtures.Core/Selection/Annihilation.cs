using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// The method of Figueiredo and Jain. It starts with too many components, and each must pay for its parameters out of
/// its support. Under EM all might fail at once; under CEMM one that fails hands its rows to the rest straight away.
/// </summary>
internal static class Annihilation
{
    /// <summary>A component that cannot pay loses its weight within a few cycles, and the final run does the rest.</summary>
    private const int CycleLimit = 50;

    /// <summary>
    /// The shortest message among <paramref name="best"/> and the mixtures met on the way down from twice its size.
    /// </summary>
    public static Trial Improve(Trial best, SearchState state, LocalSearch search, SearchPlan plan)
    {
        // Minimum message length takes half a row from each component for each of its parameters.
        UpdateRule rule = state.Rule(best.Family) with { SupportPenalty = state.Scorer.ChanceGain(best.Family.OwnParameters) };
        var solver = new CemmSolver(state.Noisy, rule);
        Mixture mixture = search.Seed(Math.Min(plan.MostComponents, 2 * best.Count + 2), best.Family).Mixture;

        // A lone survivor must be able to pay, or nothing is left.
        while (state.Rows.TotalWeight > 2 * rule.SupportPenalty)
        {
            SolverRun run = new SolverRun(solver, mixture, accelerate: false).Run(CycleLimit, tolerance: 1e-4);
            Trial trial = state.Scorer.Assess(run);
            state.Log.Record(trial);
            if (trial.Score < best.Score)
                best = trial;
            if (trial.Count <= Math.Max(1, best.Count / 2))
                break;

            mixture = new Mixture(trial.Mixture.OrderBy(component => component.Weight).Skip(1)).Normalized();
        }

        return best;
    }
}
