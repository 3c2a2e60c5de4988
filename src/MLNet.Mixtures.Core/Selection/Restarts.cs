using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Fresh starts for a search that has stopped at a local optimum. A start that beats the best so far is climbed from.
/// </summary>
internal sealed class Restarts(LocalSearch search, SearchState state, Random random)
{
    private readonly Starter _starter = new(state);
    private readonly SearchPlan _plan = state.Plan;

    /// <summary>
    /// Climbing keeps much of the partition that it began with. So while the budget lasts, this shares the rows out afresh,
    /// until that stops helping. Only random starts are worth a second try.
    /// </summary>
    public Trial Improve(Trial best)
    {
        int patience = _plan.ChoosesSize ? LocalSearch.FruitlessSteps : 1;
        for (int fruitless = 0; fruitless < patience && best.Count > 1 && search.HasBudgetFor(best);)
        {
            Trial[] rivals = _plan.ChoosesSize
                ? [search.Seed(Math.Min(best.Count + fruitless, _plan.MostComponents), best.Family)]
                : ThroughSimplerFamilies(best);
            (best, fruitless) = rivals.FirstOrDefault(rival => search.Improves(rival, best)) is { } better
                ? (search.Climb(better, restructure: _plan.Models.HasChoice, speculate: true), 0)
                : (best, fruitless + 1);
        }

        return best;
    }

    /// <summary>
    /// A trial, or the end of a climb from a rival with many more components, if that is better after a few swaps.
    /// </summary>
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
    /// Evenly spaced clusters look flat until nearly each has a component, so no single split pays and growth stalls. This
    /// seeds sizes that double up to the limit, and returns the best of those with a higher likelihood, or else the largest.
    /// </summary>
    public Trial? FromDoubledSizes(Trial from)
    {
        Family family = _plan.Models.Plainest;
        Seeding[] seedings = state.Proposer.Joint?.FineSeedings(family) ?? [];
        Trial[] trials = state.Rows.Scheduler.Map(
            [
                .. _plan
                    .DoubledSizes(from.Count, state.Rows)
                    .SelectMany(_ => seedings, (count, seeding) => (Count: count, Seeding: seeding, Seed: random.Next())),
            ],
            job => state.Racer.Finish(_starter.Seed(job.Count, family, job.Seeding, job.Seed), from.Score)
        );
        return trials.Where(trial => trial.LogLikelihood > from.LogLikelihood).MinBy(trial => trial.Score)
            ?? trials.LastOrDefault();
    }

    /// <summary>
    /// Growth stalls in the same way on a thin spiral, which a spanning tree of the rows can follow. Null unless that leads.
    /// </summary>
    public Trial? FromSpanningTree(Trial best) =>
        _plan.ChoosesSize
        && state.Proposer.SpanningTreeStart(best) is var (start, family)
        && state.Racer.Begin(start, family) is var trial
        && state.Scorer.IsBetter(trial, best)
            ? trial
            : null;

    /// <summary>
    /// With few rows for its parameters, a component fits whatever rows it starts with, and EM moves none. This lets simpler
    /// families share the rows out, and comes back from each. The best comes first.
    /// </summary>
    private Trial[] ThroughSimplerFamilies(Trial best)
    {
        Trial[] field = state.Rows.Scheduler.Map(state.Proposer.Simplifications(best), start =>
            _starter.Convert(state.Racer.Finish(state.Racer.Begin(start.Start, start.Family)), best.Family)
        );
        return field is [] ? [] : state.Racer.Race(field, best.Score);
    }
}
