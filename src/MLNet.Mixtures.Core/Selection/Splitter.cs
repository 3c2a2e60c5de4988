using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>A way to replace one component by two, and the log-likelihood that it is expected to gain.</summary>
internal sealed record Split(int Index, Component[] Parts, double Gain);

/// <summary>
/// Finds the best way to split each component by fitting two to its rows alone. All components together cost about
/// as much as a few cycles of the whole mixture, so the search never has to guess which one to split.
/// </summary>
internal sealed class Splitter(SearchState state)
{
    /// <summary>Three cycles show which start is best. A dozen in all get most of its gain, and the whole mixture finds the rest.</summary>
    private const int FirstCycles = 3,
        LastCycles = 12;

    /// <summary>In mean log-likelihood. The first cycles compare starts, and must not stop on a plateau; the last only estimate.</summary>
    private const double FirstTolerance = 1e-4,
        LastTolerance = 1e-3;

    /// <summary>Making a start costs about this many cycles.</summary>
    private const int CyclesPerStart = 3;

    /// <summary>A split for each component that has one, best first.</summary>
    public Split[] Propose(Trial trial, Memberships memberships, Random random)
    {
        Family family = CandidateModels.ForHalves(trial.Family);
        double chance = state.Scorer.ChanceGain(family.OwnParameters - trial.Family.OwnParameters);
        var jobs = memberships
            .RowsByOwner()
            .Select((rows, j) => (Index: j, Rows: rows, Seed: random.Next()))
            .Where(job => job.Rows.Count > 1)
            .ToArray();
        Split?[] splits = state.Rows.Scheduler.Map(jobs, job =>
            Propose(job.Index, trial.Mixture, state.Noisy.Select(job.Rows), family, new Random(job.Seed))
        );
        return
        [
            .. splits
                .OfType<Split>()
                .Select(split => split with { Gain = split.Gain - chance })
                .OrderByDescending(split => split.Gain),
        ];
    }

    private Split? Propose(int index, Mixture mixture, NoisyRows noisy, Family family, Random random)
    {
        var (component, rows, solver) = (mixture[index], noisy.Store, new EmSolver(noisy, state.Rule(family)));
        Statistics own = solver.Open(new Mixture([component with { Weight = 1 }]));

        // Extrapolation makes a second M-step in each cycle.
        bool costly = CandidateModels.HasCostlySteps(family);
        double Merit(SolverRun run) => run.LogLikelihood - state.Scorer.NestingPenalty(run.Mixture);
        var whole = new SolverRun(solver, solver.Cycle(own), accelerate: false);
        SolverRun[] runs =
        [
            .. state
                .Proposer.Halves(whole.Mixture[0].Density, noisy, family, random)
                .Where(start => start.Count == 2)
                .Select(start => new SolverRun(solver, start, accelerate: !costly, state.Sample.ScheduleFor(mixture)))
                .Select(run => run.Run(FirstCycles, FirstTolerance)),
        ];
        SolverRun? best = runs.MaxBy(Merit)?.Run(costly ? LastCycles / 2 : LastCycles, LastTolerance);

        // A step that has no closed form gains for several cycles, with one component as with two.
        if (family.CyclesToSettle > FirstCycles + 1)
            whole.Run(best?.Cycles ?? 0, LastTolerance);
        state.Meter.Spend(rows, 2, family, runs.Sum(run => run.Cycles + CyclesPerStart));
        return best is null || best.Mixture.Any(part => part.Weight == 0)
            ? null
            : new(
                index,
                [.. best.Mixture.Select(part => part with { Weight = part.Weight * component.Weight })],
                Merit(best) - Merit(whole)
            );
    }
}
