using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>Runs trials on one sample, each only for as long as it may still win.</summary>
internal sealed class Racer(SearchSample sample, SearchPlan plan, CandidateScorer scorer, WorkMeter meter, TrialLog log)
{
    /// <summary>Accelerated EM settles within about this many cycles from any start that is worth keeping.</summary>
    private const int CycleLimit = 60;

    /// <summary>The cycles between looks at a trial: enough for extrapolation to begin, so that its pace means something.</summary>
    private const int Burst = 4;

    /// <summary>A trial is given up when it trails by more than this many bursts at its present pace, since paces fall.</summary>
    private const double Patience = 4;

    /// <summary>
    /// In mean log-likelihood: one unit of the criterion, but no coarser than other libraries stop at, and no finer than
    /// a sample can tell candidates apart.
    /// </summary>
    private double Tolerance => Math.Clamp(0.5 / sample.Observations, 5e-5, 1e-3);

    /// <summary>Makes the first few cycles from a start.</summary>
    public Trial Begin(Mixture start, Family family)
    {
        meter.Spend(sample.Rows, start.Count, family, 1);
        var solver = new EmSolver(sample.Noisy, plan.Models.Rules.For(family));
        return Continue(new(solver, start, accelerate: true, sample.ScheduleFor(start)));
    }

    /// <summary>Runs a trial until it converges, or until it has no hope of scoring below <paramref name="rival"/>.</summary>
    public Trial Finish(Trial trial, double rival = double.PositiveInfinity)
    {
        while (trial.Run.Cycles < CycleLimitOf(trial.Run) && !trial.Run.HasConverged(Tolerance))
        {
            double pace = 2 * (trial.LogLikelihood - trial.Run.Trace[Math.Max(trial.Run.Cycles - Burst, 1)]);
            if (trial.Score - Patience * pace > rival)
                break;
            trial = Continue(trial.Run);
        }

        return trial;
    }

    /// <summary>Finishes the leader, then lets the others try to catch it. The best comes first.</summary>
    public Trial[] Race(IEnumerable<Trial> trials, double rival = double.PositiveInfinity)
    {
        Trial[] field = [.. trials.OrderBy(trial => trial.Score)];
        Trial leader = Finish(field[0], rival);
        Trial[] others = sample.Rows.Scheduler.Map(field[1..], trial => Finish(trial, Math.Min(rival, leader.Score)));
        field = [.. others.Prepend(leader).OrderBy(trial => trial.Score)];
        Array.ForEach(field, log.Record);
        plan.Settings.Progress(field[0].Run);
        return field;
    }

    public Trial Fit(Mixture start, Family family, double rival = double.PositiveInfinity) =>
        Race([Begin(start, family)], rival)[0];

    /// <summary>
    /// A costly candidate that crawls is usually in a poor optimum, which a split and a merge mend sooner than more
    /// cycles do.
    /// </summary>
    private int CycleLimitOf(SolverRun run)
    {
        var (count, family) = (run.Mixture.Count, run.Solver.Rule.Family);
        long affordable = plan.Allowance(count, family) / 2 / WorkMeter.CycleWork(sample.Rows, count, family);
        return Math.Min(plan.Settings.MostCycles, (int)Math.Clamp(affordable, 2 * Burst, CycleLimit));
    }

    private Trial Continue(SolverRun run)
    {
        int before = run.Cycles;
        run.Run(Math.Min(CycleLimitOf(run), before + Burst), Tolerance);
        meter.Spend(sample.Rows, run, after: before);
        return scorer.Assess(run);
    }
}
