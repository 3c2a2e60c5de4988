namespace MLNet.Mixtures;

/// <summary>
/// The moves of the search on one sample: race starts, grow, change the structure, and climb to a better neighbour.
/// </summary>
/// <param name="bench">The sample.</param>
/// <param name="plan">What may be varied, and how much work that may take.</param>
/// <param name="random">The source of every choice, used by one thread only.</param>
internal sealed class Explorer(Workbench bench, SearchPlan plan, Random random)
{
    /// <summary>A search gives up after this many steps that bring nothing better.</summary>
    public const int FruitlessSteps = 2;

    /// <summary>How many budgets may go on moves that are expected to pay.</summary>
    private const double Overdraft = 4;

    private readonly Starter _starter = new(bench);

    /// <summary>
    /// The best of several starts with <paramref name="count"/> components, or with as many as there are distinct rows.
    /// </summary>
    public Trial Seed(int count, CovarianceStructure structure)
    {
        double[]?[] known = _starter.LabelCentres(plan.LabelCount);
        bool cheapStart = count > 1 && plan.WantsCheapStart(bench.Rows.Cost, count, structure);
        var jobs = Enumerable
            .Range(0, count == 1 ? 1 : plan.Starts(bench.Rows.Cost, count, structure) - (cheapStart ? 1 : 0))
            .Select(start => (Metric: _starter.Metric(start, structure), Seed: random.Next()))
            .ToArray();
        Trial[] field = bench.Rows.Scheduler.Map(jobs, job => _starter.Seed(count, structure, job.Metric, known, job.Seed));
        Trial best = bench.Race(cheapStart ? field.Append(SeedCheaply(count, structure)) : field).MaxBy(trial => trial.Count)!;

        // A component may have lost all its rows on the way.
        for (int attempt = 0; attempt < 3 && best.Count < count && !plan.HasLabels; attempt++)
        {
            if (new Neighbourhood(bench, best, random).Grown(count - best.Count, count - best.Count) is { } grown)
                best = bench.Fit(grown, structure);
        }

        return best;
    }

    /// <summary>Splits components, many at a time, for as long as that helps. Returns the best on the way.</summary>
    public Trial Grow(Trial trial)
    {
        Trial best = trial;
        for (int fruitless = 0; fruitless < FruitlessSteps && trial.Count < plan.MostComponents;)
        {
            var near = new Neighbourhood(bench, trial, random);
            if (near.Grown(least: 1 + trial.Count / 8, most: plan.MostComponents - trial.Count) is not { } grown)
                break;

            // Until the size is right, a rough fit is enough to choose the next splits by.
            trial = bench.Begin(grown, trial.Structure);
            if (bench.IsBetter(trial, best))
                bench.Record(trial);
            else
                trial = bench.Race([trial], best.Score)[0];
            (best, fruitless) = bench.IsBetter(trial, best) ? (trial, 0) : (best, fruitless + 1);
        }

        return bench.Race([best])[0];
    }

    /// <summary>
    /// Moves to a better neighbour until there is none. Splits are found from random starts, so a climb that has been
    /// making progress, and can no longer afford to speculate, asks for them a second time before it stops.
    /// </summary>
    public Trial Climb(Trial trial, bool restructure, bool speculate)
    {
        // A thorough climb tries other structures even if nothing has moved.
        bool moved = speculate;
        bool retried = true;
        while (true)
        {
            Trial current = trial;
            if (Neighbours(current, speculate).FirstOrDefault(neighbour => Improves(neighbour, current)) is { } better)
                (trial, moved, retried) = (better, true, false);
            else if (moved && !retried && !HasBudgetFor(current))
                retried = true;
            else if (restructure && moved && Restructure(current) is var other && Improves(other, current))
                (trial, moved) = (other, HasBudgetFor(other));
            else
                return current;
        }
    }

    /// <summary>The best of the other structures from the same posteriors, or the trial itself if none is better.</summary>
    public Trial Restructure(Trial trial)
    {
        int affordable = plan.StructuresToFit(bench.Rows.Cost, trial.Count);
        var starts = new StructureScreen(bench, trial).Promising(plan.Structures, affordable);
        if (starts.Length == 0)
            return trial;

        Trial[] field = bench.Rows.Scheduler.Map(starts, start => bench.Begin(start.Mixture, start.Structure));
        return bench.Race(field, trial.Score).FirstOrDefault(other => Improves(other, trial)) ?? trial;
    }

    /// <summary>A start from the best mixture with one diagonal covariance, after the swaps that should pay.</summary>
    private Trial SeedCheaply(int count, CovarianceStructure structure) =>
        _starter.Convert(Rearrange(Seed(count, CovarianceStructure.Of(CovarianceType.TiedDiagonal))), structure);

    /// <summary>Makes a few rounds of the swaps that should pay, whatever the budget.</summary>
    public Trial Rearrange(Trial trial)
    {
        for (int round = 0; round < 4; round++)
        {
            if (new Neighbourhood(bench, trial, random).Rearranged().FirstOrDefault() is not { ShouldPay: true } move)
                break;
            Trial next = bench.Fit(move.Start, trial.Structure, trial.Score);
            if (next.Count < trial.Count || !bench.IsBetter(next, trial))
                break;
            trial = next;
        }

        return trial;
    }

    public bool HasBudgetFor(Trial trial, double times = 1) => bench.Work < times * plan.Budget(trial.Count, trial.Structure);

    public bool Improves(Trial trial, Trial current) =>
        (plan.ChoosesSize || trial.Count == current.Count) && bench.IsBetter(trial, current);

    /// <summary>
    /// Fits the neighbours one at a time, as they are asked for. Past the budget only moves that should pay are
    /// tried, since a poor start costs the final run more than they do.
    /// </summary>
    private IEnumerable<Trial> Neighbours(Trial trial, bool speculate)
    {
        if (plan.HasLabels || !HasBudgetFor(trial, Overdraft))
            return [];

        var near = new Neighbourhood(bench, trial, random);
        IEnumerable<Move> moves = plan.ChoosesSize
            ? near.Smaller().Concat(near.Larger(plan.MostComponents - trial.Count)).Concat(near.Rearranged())
            : near.Rearranged();
        return moves
            .Where(move => move.ShouldPay ? HasBudgetFor(trial, Overdraft) : speculate && HasBudgetFor(trial))
            .Select(move => bench.Fit(move.Start, trial.Structure, trial.Score));
    }
}
