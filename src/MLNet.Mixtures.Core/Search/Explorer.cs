namespace MLNet.Mixtures;

/// <summary>
/// The moves of the search on one sample: race starts, grow, change the structure, and climb to a better neighbour.
/// </summary>
/// <param name="bench">The sample.</param>
/// <param name="plan">What may be varied, and how much work that may take.</param>
/// <param name="random">The source of every choice, used by one thread only.</param>
internal sealed class Explorer(Workbench bench, SearchPlan plan, Random random)
{
    /// <summary>Growth stops after this many steps that bring nothing better.</summary>
    private const int FruitlessSteps = 2;

    /// <summary>How many budgets may go on moves that are expected to pay.</summary>
    private const double Overdraft = 4;

    /// <summary>
    /// The best of several starts with <paramref name="count"/> components, or with as many as there are distinct rows.
    /// </summary>
    public Trial Seed(int count, CovarianceStructure structure)
    {
        double[]?[] known = LabelCentres();
        bool cheapStart = count > 1 && plan.WantsCheapStart(bench.Rows.Cost, count, structure);
        var jobs = Enumerable
            .Range(0, count == 1 ? 1 : plan.Starts(bench.Rows.Cost, count, structure) - (cheapStart ? 1 : 0))
            .Select(start => (Metric: Metric(start, structure), Seed: random.Next()))
            .ToArray();
        Trial[] field = bench.Rows.Scheduler.Map(jobs, job => SeedOnce(count, structure, job.Metric, known, job.Seed));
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

    /// <summary>
    /// Climbing keeps much of the partition that it began with. While the budget lasts, this seeds the winner's size and
    /// structure afresh, and goes on until that has failed twice running.
    /// </summary>
    public Trial Restart(Trial best)
    {
        for (int fruitless = 0; fruitless < FruitlessSteps && best.Count > 1 && HasBudgetFor(best);)
        {
            Trial fresh = Seed(best.Count + (best.Count < plan.MostComponents ? fruitless : 0), best.Structure);
            (best, fruitless) = Improves(fresh, best)
                ? (Climb(fresh, restructure: true, speculate: true), 0)
                : (best, fruitless + 1);
        }

        return best;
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

    private Trial SeedOnce(int count, CovarianceStructure structure, CovarianceMatrix metric, double[]?[] known, int seed)
    {
        // Seeding costs about nine passes, which are diagonal ones unless the metric is full.
        bool diagonalPasses = !structure.IsDiagonal && metric.IsDiagonal;
        bench.Spend(bench.Rows, count, diagonalPasses ? CovarianceStructure.Of(CovarianceType.Diagonal) : structure, passes: 9);

        var seeder = new Seeder(bench.Rows, metric, bench.Scales.Centres, new Random(seed));
        return bench.Begin(seeder.Start(count, bench.Rule(structure), rounds: 6, known), structure);
    }

    /// <summary>A start from the best mixture with one diagonal covariance, after the swaps that should pay.</summary>
    private Trial SeedCheaply(int count, CovarianceStructure structure)
    {
        Trial cheap = Seed(count, CovarianceStructure.Of(CovarianceType.TiedDiagonal));
        for (int round = 0; round < 4; round++)
        {
            if (new Neighbourhood(bench, cheap, random).Rearranged().FirstOrDefault() is not { ShouldPay: true } move)
                break;

            Trial next = bench.Fit(move.Start, cheap.Structure, cheap.Score);
            if (next.Count < cheap.Count || !bench.IsBetter(next, cheap))
                break;
            cheap = next;
        }

        var solver = new EmSolver(bench.Rows, bench.Rule(structure));
        return bench.Begin(solver.Cycle(solver.Open(cheap.Mixture)), structure);
    }

    private bool HasBudgetFor(Trial trial, double times = 1) => bench.Work < times * plan.Budget(trial.Count, trial.Structure);

    private bool Improves(Trial trial, Trial current) =>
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

    /// <summary>
    /// Starts differ in how they measure distance: most in each feature's own spread, and every fourth after whitening,
    /// which sees thin layers. A structure that is tied to the features' units is seeded in those units.
    /// </summary>
    private CovarianceMatrix Metric(int start, CovarianceStructure structure)
    {
        Component overall = bench.Scales.Overall();
        if (structure.Shape == Sharing.Identity)
            return CovarianceMatrix.Create(SquareMatrix.Uniform(overall.Mean.Length, overall.Covariance.Matrix.Values.Average()));
        return start % 4 == 3 && !structure.IsDiagonal
            ? bench.Floor.Raise(bench.Rows.Pass(new Mixture([overall]), new PassRequest(ScatterKind.Full)).MomentsOf(0).Spread)
            : overall.Covariance;
    }

    /// <summary>The mean of each label's rows; null for a label with none.</summary>
    private double[]?[] LabelCentres()
    {
        if (!plan.HasLabels)
            return [];

        var labelled = bench.Rows.Rows().Where(row => row.Label != Tile.NoLabel).ToLookup(row => row.Label, row => row.Values);
        double[] MeanOf(IEnumerable<double[]> rows) =>
            [.. bench.Scales.Centres.Select((centre, f) => ObservedMean(rows.Select(row => row[f]), centre))];

        return [.. Enumerable.Range(0, plan.LabelCount).Select(label => labelled.Contains(label) ? MeanOf(labelled[label]) : null)];
    }

    private static double ObservedMean(IEnumerable<double> values, double ifNone) =>
        values.Where(double.IsFinite).DefaultIfEmpty(ifNone).Average();
}
