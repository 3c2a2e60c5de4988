using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>A run whose last pass is exact, and whether it converged.</summary>
internal sealed record FinalRun(SolverRun SolverRun, bool Converged)
{
    /// <summary>In mean log-likelihood. Finer gains are lost in the rounding of singles.</summary>
    private const double FinestShortcut = 1e-7;

    /// <summary>An exact cycle that gains less than this share of the tolerance bears the inexact ones out.</summary>
    private const double Confirming = 0.1;

    /// <summary>It takes two exact passes to measure a gain.</summary>
    private const int ExactCycles = 2;

    public RunResult Result => new(SolverRun.Solver.Rule, SolverRun.Mixture, SolverRun.Trace, Converged);

    public static FinalRun Exactly(SolverRun run, int cycleLimit, double tolerance, Action<SolverRun> afterCycle) =>
        new(run.Run(cycleLimit, tolerance, afterCycle), run.HasConverged(tolerance));

    /// <summary>
    /// Takes shortcuts until they converge, and then checks that by a cycle on exact passes. That cycle is EM's, which has
    /// the same fixed points as the other solvers and needs no cache.
    /// </summary>
    /// <param name="solver">Makes the cycles.</param>
    /// <param name="start">Where they start.</param>
    /// <param name="isNear">Whether the start was fitted to these rows. If not, lists could leave a component no rows.</param>
    /// <param name="cycleLimit">The most cycles.</param>
    /// <param name="tolerance">See <see cref="StoppingRule"/>.</param>
    /// <param name="afterCycle">Told of each cycle.</param>
    public static FinalRun WithShortcuts(
        Solver solver,
        Mixture start,
        bool isNear,
        int cycleLimit,
        double tolerance,
        Action<SolverRun> afterCycle
    )
    {
        if (cycleLimit <= 2 * ExactCycles)
            return Exactly(new(solver, start, accelerate: true), cycleLimit, tolerance, afterCycle);

        using var shortcuts = new ShortcutSchedule();
        var em = new EmSolver(solver.Source, solver.Rule);
        var run = new SolverRun(isNear ? solver : em, start, accelerate: true, isNear ? shortcuts : null);
        void Step(Solver next, ShortcutSchedule? schedule)
        {
            run.Switch(next, schedule);
            afterCycle(run);
        }

        if (!isNear)
            Step(solver, shortcuts);
        double rough = tolerance == 0 ? 0 : Math.Max(tolerance, FinestShortcut);

        // A start that no search has tried splits on may lie beside a saddle, where gains fade too.
        bool IsDone() => run.Cycles >= cycleLimit - ExactCycles || (isNear && run.HasFaded(rough)) || run.HasConverged(rough);
        while (true)
        {
            run.RunUntil(IsDone, afterCycle);
            Step(em, schedule: null);
            Step(new LastCycle(em), schedule: null);
            if (run.Cycles == cycleLimit || run.LastGain < Confirming * tolerance)
                return new(run, run.LastGain < Confirming * tolerance && run.Cycles < cycleLimit || run.HasConverged(tolerance));

            bool isFar = run.LastGain > 10 * FinestShortcut && run.Cycles + 2 * ExactCycles < cycleLimit;
            Step(solver, isFar ? shortcuts : null);
            if (!isFar)
                return Exactly(run, cycleLimit, tolerance, afterCycle);
        }
    }

    /// <summary>EM for a cycle that will seldom be finished, so it opens with only the moments that the report needs.</summary>
    private sealed class LastCycle(EmSolver em) : Solver(em.Source, em.Rule)
    {
        public override Statistics Open(Mixture mixture, Shortcut? shortcut = null) =>
            Source.Pass(mixture, new PassRequest(ScatterKind.Diagonal));

        public override Mixture Cycle(Statistics opening) =>
            em.Cycle(Rule.Family.Scatter == ScatterKind.Diagonal ? opening : em.Open(opening.Mixture));
    }
}
