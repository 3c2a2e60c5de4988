using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Ranks structures without fitting them: one M-step each from a candidate's posteriors, scored by EM's lower bound.
/// </summary>
/// <param name="state">The sample.</param>
/// <param name="trial">The candidate.</param>
/// <param name="allowed">The structures that the result may have.</param>
internal sealed class StructureScreen(SearchState state, Trial trial, MatrixStructure[] allowed)
{
    /// <summary>Screening and racing another structure costs about this many cycles, and the winner is nearly always among the first few.</summary>
    private const int CyclesPerAlternative = 100,
        MostAlternatives = 4;

    /// <inheritdoc cref="Proposer.Alternatives"/>
    public Proposal[] Alternatives() => Promising(allowed);

    /// <inheritdoc cref="Proposer.Simplifications"/>
    public Proposal[] Simplifications(CovarianceStructure home)
    {
        long Parameters(CovarianceStructure family) => family.CovarianceParameters(trial.Count, state.Plan.Scales.Features.Count);
        return Promising([
            .. MatrixStructure.All.Where(other => Parameters(other) < Parameters(home) && (other.IsDiagonal || home.IsDense)),
        ]);
    }

    /// <summary>Starts for as many other structures as can be afforded. If that is only one, it must already look better.</summary>
    private Proposal[] Promising(MatrixStructure[] structures)
    {
        Family[] others = [.. structures.Select(FamilyWith).Where(family => family != trial.Family)];
        if (others.Length == 0)
            return [];

        Family widest = FamilyWith(
            MatrixStructure.Of(structures.All(structure => structure.IsDiagonal) ? CovarianceType.Diagonal : CovarianceType.Full)
        );
        Moments?[] moments = UpdateRule.MomentsOf(
            state.Noisy.Pass(trial.Mixture, new PassRequest(widest.Scatter)),
            state.Rows.TotalWeight
        );
        long cycle = WorkMeter.CycleWork(state.Rows, trial.Count, allowed is [var first, ..] ? FamilyWith(first) : trial.Family);
        int count = (int)Math.Clamp(WorkMeter.Cheap / (CyclesPerAlternative * cycle), 1, MostAlternatives);
        double bar = double.PositiveInfinity;
        if (count == 1)
        {
            // No structure fits better than the widest, so some are ruled out by their number of parameters alone.
            bar = Score(moments, trial.Mixture, trial.Family);
            Mixture freest = Step(moments, widest);
            others = [.. others.Where(family => Score(moments, freest, family) < bar)];
        }

        var steps = state.Rows.Scheduler.Map(others, family => new Proposal(Step(moments, family), family));
        return
        [
            .. steps
                .Select(step => (Step: step, Score: Score(moments, step.Start, step.Family)))
                .Where(scored => scored.Score < bar)
                .OrderBy(scored => scored.Score)
                .Take(count)
                .Select(scored => scored.Step),
        ];
    }

    private Family FamilyWith(MatrixStructure structure) => trial.Family with { Structure = structure };

    private Mixture Step(Moments?[] moments, Family family) => state.Rule(family).UpdateAll(trial.Mixture, moments);

    private double Score(Moments?[] moments, Mixture mixture, Family family) => state.Scorer.Score(moments, new(mixture, family));
}
