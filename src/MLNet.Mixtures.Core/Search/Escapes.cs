namespace MLNet.Mixtures;

/// <summary>Ways out of an optimum that no split, merge or swap leads out of.</summary>
internal sealed class Escapes(Explorer explorer, Workbench bench, SearchPlan plan, Random random)
{
    private readonly Starter _starter = new(bench);

    /// <summary>
    /// Climbing keeps much of the partition that it began with. While the budget lasts, this seeds the winner's size and
    /// structure afresh, and goes on until that has failed twice running.
    /// </summary>
    public Trial Restart(Trial best)
    {
        for (int fruitless = 0; fruitless < Explorer.FruitlessSteps && best.Count > 1 && explorer.HasBudgetFor(best);)
        {
            Trial fresh = explorer.Seed(best.Count + (best.Count < plan.MostComponents ? fruitless : 0), best.Structure);
            (best, fruitless) = explorer.Improves(fresh, best)
                ? (explorer.Climb(fresh, restructure: true, speculate: true), 0)
                : (best, fruitless + 1);
        }

        return best;
    }

    /// <summary>
    /// Evenly spaced clusters look flat until nearly each has a component, so no single split pays and growth stalls.
    /// This seeds sizes that double up to the limit, and returns the best of those with a higher likelihood, or else the largest.
    /// </summary>
    public Trial? Leap(Trial from)
    {
        CovarianceStructure structure = plan.PlainestStructure;

        // Cells must have about the clusters' shape. The features' own units are a second guess, if their spreads differ.
        CovarianceMatrix standard = _starter.Metric(0, structure);
        CovarianceMatrix[] metrics =
            standard.Matrix.Values.Max() > 4 * standard.Matrix.Values.Min()
                ? [standard, _starter.Metric(0, CovarianceStructure.Of(CovarianceType.TiedSpherical))]
                : [standard];
        Trial[] leaps = bench.Rows.Scheduler.Map(
            [
                .. plan.LeapsFrom(from.Count, bench.Rows)
                    .SelectMany(_ => metrics, (count, metric) => (Count: count, Metric: metric, Seed: random.Next())),
            ],
            job => bench.Finish(_starter.Seed(job.Count, structure, job.Metric, [], job.Seed), from.Score)
        );
        return leaps.Where(leap => leap.LogLikelihood > from.LogLikelihood).MinBy(leap => leap.Score) ?? leaps.LastOrDefault();
    }

    /// <summary>A trial, or the end of a climb from a rival start if that start is better once its gaps are mended.</summary>
    public Trial Challenge(Trial best, Trial? rival)
    {
        if (rival is null)
            return best;
        rival = explorer.Rearrange(bench.Fit(rival.Mixture, rival.Structure, best.Score));
        if (!bench.IsBetter(rival, best))
            return best;
        bench.ResetWork();
        return explorer.Climb(rival, restructure: true, speculate: true);
    }

    /// <summary>
    /// With few rows for its parameters, a component fits whatever rows it starts with, and EM moves none. This lets
    /// other structures share the rows out, and comes back from each.
    /// </summary>
    public Trial Detour(Trial best)
    {
        CovarianceStructure home = best.Structure;
        long Parameters(CovarianceStructure structure) => structure.ParameterCount(best.Count, bench.Rows.FeatureCount);
        CovarianceStructure[] simpler =
        [
            .. CovarianceStructure.All.Where(other =>
                Parameters(other) < Parameters(home) && (other.IsDiagonal || !home.IsDiagonal)
            ),
        ];
        while (best.Count > 1 && explorer.HasBudgetFor(best))
        {
            var starts = new StructureScreen(bench, best).Promising(simpler, plan.StructuresToFit(bench.Rows.Cost, best.Count));
            Trial[] field = bench.Rows.Scheduler.Map(
                starts,
                start => _starter.Convert(bench.Finish(bench.Begin(start.Mixture, start.Structure)), home)
            );
            Trial? better =
                field.Length == 0 ? null : bench.Race(field, best.Score).FirstOrDefault(other => explorer.Improves(other, best));
            if (better is null)
                break;
            best = explorer.Climb(better, restructure: false, speculate: true);
        }

        return best;
    }
}
