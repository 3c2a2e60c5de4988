using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// The moves of the search on one sample: race starts, grow, change the family, and climb to a better neighbour.
/// </summary>
/// <param name="state">The sample.</param>
/// <param name="plan">What may be varied, and how much work that may take.</param>
/// <param name="random">The source of every choice, used by one thread only.</param>
internal sealed class LocalSearch(SearchState state, SearchPlan plan, Random random)
{
    /// <summary>A search gives up after this many steps that bring nothing better.</summary>
    public const int FruitlessSteps = 2;

    /// <summary>How many budgets may go on moves that are expected to pay.</summary>
    private const double Overdraft = 4;

    /// <summary>Each can double the size. Splits that fail so often are of rows that cannot be told apart.</summary>
    private const int FillingAttempts = 3;

    /// <summary>Growth has hope if this many more steps like the last would take the lead. So many doublings reach any size.</summary>
    private const double HopefulSteps = 6;

    private readonly Starter _starter = new(state);

    /// <summary>
    /// The best of several starts with <paramref name="count"/> components, or with as many as there are distinct rows.
    /// </summary>
    public Trial Seed(int count, Family family)
    {
        Family? standIn = plan.StandIn(state.Rows, count, family);
        var jobs = state
            .Proposer.Seedings(family, count == 1 ? 1 : plan.Starts(state.Rows, count, family) - (standIn is null ? 0 : 1))
            .Select(seeding => (Seeding: seeding, Seed: random.Next()))
            .ToArray();
        Trial[] field = state.Rows.Scheduler.Map(jobs, job => _starter.Seed(count, family, job.Seeding, job.Seed));
        if (standIn is not null)
            field = [.. field, _starter.Convert(Rearrange(Seed(count, standIn)), family)];
        // A component may have lost all its rows on the way.
        return FillUp(state.Racer.Race(field).MaxBy(trial => trial.Count)!, count);
    }

    /// <summary>Splits components, whether or not that pays, until there are so many.</summary>
    public Trial FillUp(Trial trial, int count)
    {
        for (int attempt = 0; attempt < FillingAttempts && trial.Count < count && !plan.HasLabels; attempt++)
        {
            if (new Neighbourhood(state, trial, random).Grown(count - trial.Count, count - trial.Count) is { } grown)
                trial = state.Racer.Fit(grown, trial.Family);
        }

        return trial;
    }

    /// <summary>
    /// Splits components, many at a time, for as long as that helps or a given size is not reached. Returns the best on the way, or null once that has
    /// no hope of scoring below <paramref name="rival"/>.
    /// </summary>
    public Trial? Grow(Trial trial, double rival)
    {
        Trial best = trial = Adapt(trial);
        for (int fruitless = 0; fruitless < FruitlessSteps && trial.Count < plan.MostComponents;)
        {
            // A family that adapts gets cheaper only once every component that holds two clusters has been split.
            bool doubles = fruitless > 0 && best.Count > 1 && state.Proposer.AdaptsFactors(trial.Family);
            trial = doubles ? best : trial;
            var near = new Neighbourhood(state, trial, random);
            if (
                near.Grown(least: doubles ? trial.Count : 1 + trial.Count / 8, most: plan.MostComponents - trial.Count)
                is not { } grown
            )
            {
                break;
            }

            // Until the size is right, a rough fit is enough to choose the next splits by.
            trial = Adapt(state.Racer.Begin(grown, CandidateModels.ForGrowth(trial.Family)));
            if (state.Scorer.IsBetter(trial, best))
                state.Log.Record(trial);
            else
                trial = state.Racer.Race([trial], best.Score)[0];
            if (trial.Score - HopefulSteps * Math.Abs(best.Score - trial.Score) > rival)
                return null;
            (best, fruitless) =
                state.Scorer.IsBetter(trial, best) || (!plan.ChoosesSize && trial.Count > best.Count)
                    ? (trial, 0)
                    : (best, fruitless + 1);
        }

        return state.Racer.Race([best])[0];
    }

    /// <summary>Moves to a better neighbour until there is none.</summary>
    public Trial Climb(Trial trial, bool restructure, bool speculate)
    {
        // A thorough climb tries other families even if nothing has moved.
        bool moved = speculate;

        while (true)
        {
            Trial current = trial;
            if (Neighbours(current, speculate).FirstOrDefault(neighbour => Improves(neighbour, current)) is { } better)
                (trial, moved) = (better, true);
            else if (restructure && moved && Restructure(current) is var other && Improves(other, current))
                (trial, moved) = (other, HasBudgetFor(other));
            else
                return current;
        }
    }

    /// <summary>The best of the other families from the same posteriors, or the trial itself if none is better.</summary>
    public Trial Restructure(Trial trial)
    {
        Proposal[] starts = state.Proposer.Alternatives(trial);
        if (starts.Length == 0)
            return trial;

        Trial[] field = state.Rows.Scheduler.Map(starts, start => state.Racer.Begin(start.Start, start.Family));
        return state.Racer.Race(field, trial.Score).FirstOrDefault(other => Improves(other, trial)) ?? trial;
    }

    /// <summary>Makes a few rounds of the swaps that should pay, whatever the budget.</summary>
    public Trial Rearrange(Trial trial)
    {
        for (int round = 0; round < 4; round++)
        {
            if (new Neighbourhood(state, trial, random).Rearranged().FirstOrDefault() is not { ShouldPay: true } move)
                break;
            Trial next = state.Racer.Fit(move.Start, trial.Family, trial.Score);
            if (next.Count < trial.Count || !state.Scorer.IsBetter(next, trial))
                break;
            trial = next;
        }

        return trial;
    }

    public bool HasBudgetFor(Trial trial, double times = 1) => state.Meter.Spent < times * plan.Budget(trial.Count, trial.Family);

    public bool Improves(Trial trial, Trial current) =>
        (plan.ChoosesSize || trial.Count == current.Count) && state.Scorer.IsBetter(trial, current);

    /// <summary>What a family leaves out would be made up for with more components, so it must keep up with the size.</summary>
    private Trial Adapt(Trial trial) =>
        state.Proposer.Adaptation(trial) is { } proposal
        && state.Racer.Begin(proposal.Start, proposal.Family) is var adapted
        && adapted.Score < trial.Score
            ? adapted
            : trial;

    /// <summary>
    /// Fits the neighbours one at a time, as they are asked for. Past the budget only moves that should pay are
    /// tried, since a poor start costs the final run more than they do.
    /// </summary>
    private IEnumerable<Trial> Neighbours(Trial trial, bool speculate)
    {
        if (plan.HasLabels || !HasBudgetFor(trial, Overdraft))
            return [];

        var near = new Neighbourhood(state, trial, random);
        IEnumerable<Move> moves = plan.ChoosesSize
            ? near.Smaller().Concat(near.Larger(plan.MostComponents - trial.Count)).Concat(near.Rearranged())
            : near.Rearranged();
        return moves
            .Where(move => move.ShouldPay ? HasBudgetFor(trial, Overdraft) : speculate && HasBudgetFor(trial))
            .Select(move => state.Racer.Fit(move.Start, trial.Family, trial.Score));
    }
}
