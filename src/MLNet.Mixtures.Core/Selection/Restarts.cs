using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>Ways out of an optimum that no split, merge or swap leads out of.</summary>
internal sealed class Restarts(LocalSearch search, SearchState state, SearchPlan plan, Random random)
{
    private readonly Starter _starter = new(state);

    /// <summary>
    /// Climbing keeps much of the partition that it began with. While the budget lasts, this seeds the winner's size and
    /// family afresh, and goes on until that has failed twice running.
    /// </summary>
    public Trial Restart(Trial best)
    {
        for (int fruitless = 0; fruitless < LocalSearch.FruitlessSteps && best.Count > 1 && search.HasBudgetFor(best);)
        {
            Trial fresh = search.Seed(best.Count + (best.Count < plan.MostComponents ? fruitless : 0), best.Family);
            (best, fruitless) = search.Improves(fresh, best)
                ? (search.Climb(fresh, restructure: true, speculate: true), 0)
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
        Seeding[] tilings = state.Proposer.Joint?.Tilings(family) ?? [];
        Trial[] leaps = state.Rows.Scheduler.Map(
            [
                .. plan.LeapsFrom(from.Count, state.Rows)
                    .SelectMany(_ => tilings, (count, tiling) => (Count: count, Tiling: tiling, Seed: random.Next())),
            ],
            job => state.Racer.Finish(_starter.Seed(job.Count, family, job.Tiling, job.Seed), from.Score)
        );
        return leaps.Where(leap => leap.LogLikelihood > from.LogLikelihood).MinBy(leap => leap.Score) ?? leaps.LastOrDefault();
    }

    /// <summary>A thin curve that winds looks like one blob until nearly every bend has a component.</summary>
    public Trial Trace(Trial best) =>
        plan.ChoosesSize
        && state.Proposer.Tracing(best) is var (start, family)
        && state.Racer.Begin(start, family) is var traced
        && state.Scorer.IsBetter(traced, best)
            ? Challenge(best, traced)
            : best;

    /// <summary>A trial, or the end of a climb from a rival start if that start is better once its gaps are mended.</summary>
    public Trial Challenge(Trial best, Trial? rival)
    {
        if (rival is null)
            return best;
        rival = search.Rearrange(state.Racer.Fit(rival.Mixture, rival.Family, best.Score));
        if (!state.Scorer.IsBetter(rival, best))
            return best;
        state.Meter.Reset();
        return search.Climb(rival, restructure: true, speculate: true);
    }

    /// <summary>
    /// With few rows for its parameters, a component fits whatever rows it starts with, and EM moves none. This lets
    /// other families share the rows out, and comes back from each.
    /// </summary>
    public Trial Detour(Trial best)
    {
        Family home = best.Family;
        while (best.Count > 1 && search.HasBudgetFor(best))
        {
            Proposal[] starts = state.Proposer.Simplifications(best);
            Trial[] field = state.Rows.Scheduler.Map(starts, start =>
                _starter.Convert(state.Racer.Finish(state.Racer.Begin(start.Start, start.Family)), home)
            );
            Trial? better =
                field.Length == 0
                    ? null
                    : state.Racer.Race(field, best.Score).FirstOrDefault(other => search.Improves(other, best));
            if (better is null)
                break;
            best = search.Climb(better, restructure: false, speculate: true);
        }

        return best;
    }
}
