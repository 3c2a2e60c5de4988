using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// The method of Figueiredo and Jain. It starts with too many components, and each must pay for its parameters out of
/// its support. Under EM all might fail at once; under CEMM one that fails hands its rows to the rest straight away.
/// </summary>
internal static class Annihilation
{
    private const int CycleLimit = 50;

    /// <summary>
    /// The shortest message among <paramref name="best"/> and the mixtures met on the way down from twice its size.
    /// </summary>
    public static Trial Improve(Trial best, Workbench bench, Explorer explorer, SearchPlan plan)
    {
        UpdateRule rule = bench.Rule(best.Family) with { SupportToll = bench.Judge.TollOfComponent(best.Family) };
        var solver = new CemmSolver(bench.Blurred, rule);
        Mixture mixture = explorer.Seed(Math.Min(plan.MostComponents, 2 * best.Count + 2), best.Family).Mixture;

        // A lone survivor must be able to pay, or nothing is left.
        while (bench.Rows.TotalWeight > 2 * rule.SupportToll)
        {
            Ascent run = new Ascent(solver, mixture, accelerate: false).Run(CycleLimit, tolerance: 1e-4);
            Trial trial = bench.Judge.Assess(run);
            bench.Log.Record(trial);
            if (trial.Score < best.Score)
                best = trial;
            if (trial.Count <= Math.Max(1, best.Count / 2))
                break;

            mixture = new Mixture(trial.Mixture.OrderBy(component => component.Weight).Skip(1)).Normalized();
        }

        return best;
    }
}
