using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>Ways out of an optimum that no split, merge or swap leads out of.</summary>
internal sealed class Escapes(Explorer explorer, Workbench bench, SearchPlan plan, Random random)
{
    private readonly Starter _starter = new(bench);

    /// <summary>
    /// Climbing keeps much of the partition that it began with. While the budget lasts, this seeds the winner's size and
    /// family afresh, and goes on until that has failed twice running.
    /// </summary>
    public Trial Restart(Trial best)
    {
        for (int fruitless = 0; fruitless < Explorer.FruitlessSteps && best.Count > 1 && explorer.HasBudgetFor(best);)
        {
            Trial fresh = explorer.Seed(best.Count + (best.Count < plan.MostComponents ? fruitless : 0), best.Family);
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
        Family family = plan.Models.Plainest;
        Seeding[] tilings = bench.Proposer.Joint?.Tilings(family) ?? [];
        Trial[] leaps = bench.Rows.Scheduler.Map(
            [
                .. plan.LeapsFrom(from.Count, bench.Rows)
                    .SelectMany(_ => tilings, (count, tiling) => (Count: count, Tiling: tiling, Seed: random.Next())),
            ],
            job => bench.Racer.Finish(_starter.Seed(job.Count, family, job.Tiling, job.Seed), from.Score)
        );
        return leaps.Where(leap => leap.LogLikelihood > from.LogLikelihood).MinBy(leap => leap.Score) ?? leaps.LastOrDefault();
    }

    /// <summary>A thin curve that winds looks like one blob until nearly every bend has a component.</summary>
    public Trial Trace(Trial best) =>
        plan.ChoosesSize
        && bench.Proposer.Tracing(best) is var (start, family)
        && bench.Racer.Begin(start, family) is var traced
        && bench.Judge.IsBetter(traced, best)
            ? Challenge(best, traced)
            : best;

    /// <summary>A trial, or the end of a climb from a rival start if that start is better once its gaps are mended.</summary>
    public Trial Challenge(Trial best, Trial? rival)
    {
        if (rival is null)
            return best;
        rival = explorer.Rearrange(bench.Racer.Fit(rival.Mixture, rival.Family, best.Score));
        if (!bench.Judge.IsBetter(rival, best))
            return best;
        bench.Meter.Reset();
        return explorer.Climb(rival, restructure: true, speculate: true);
    }

    /// <summary>
    /// With few rows for its parameters, a component fits whatever rows it starts with, and EM moves none. This lets
    /// other families share the rows out, and comes back from each.
    /// </summary>
    public Trial Detour(Trial best)
    {
        Family home = best.Family;
        while (best.Count > 1 && explorer.HasBudgetFor(best))
        {
            Proposal[] starts = bench.Proposer.Simplifications(best);
            Trial[] field = bench.Rows.Scheduler.Map(starts, start =>
                _starter.Convert(bench.Racer.Finish(bench.Racer.Begin(start.Start, start.Family)), home)
            );
            Trial? better =
                field.Length == 0
                    ? null
                    : bench.Racer.Race(field, best.Score).FirstOrDefault(other => explorer.Improves(other, best));
            if (better is null)
                break;
            best = explorer.Climb(better, restructure: false, speculate: true);
        }

        return best;
    }
}
