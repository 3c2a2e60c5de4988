using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Gaussians;
using MLNet.Mixtures.Search;
using MLNet.Mixtures.Solvers;

namespace MLNet.Mixtures.Proposals;

/// <summary>
/// Ranks structures without fitting them: one M-step each from a candidate's posteriors, scored by EM's lower bound.
/// </summary>
internal sealed class StructureScreen(Workbench bench, Trial trial)
{
    /// <summary>
    /// Starts for up to <paramref name="count"/> other structures. If only one can be afforded, it must already look
    /// better.
    /// </summary>
    public Proposal[] Promising(CovarianceStructure[] structures, int count)
    {
        CovarianceStructure[] others = [.. structures.Where(structure => structure != trial.Family)];
        if (others.Length == 0)
            return [];

        var widest = CovarianceStructure.Of(
            structures.All(structure => structure.IsDiagonal) ? CovarianceType.Diagonal : CovarianceType.Full
        );
        Moments?[] moments = UpdateRule.MomentsOf(
            bench.Blurred.Pass(trial.Mixture, new PassRequest(widest.Scatter)),
            bench.Rows.TotalWeight
        );
        double bar = double.PositiveInfinity;
        if (count == 1)
        {
            // No structure fits better than the widest, so some are ruled out by their number of parameters alone.
            bar = Score(moments, trial.Mixture, trial.Family);
            Mixture freest = Step(moments, widest);
            others = [.. others.Where(structure => Score(moments, freest, structure) < bar)];
        }

        var steps = bench.Rows.Scheduler.Map(others, structure => new Proposal(Step(moments, structure), structure));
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

    private Mixture Step(Moments?[] moments, CovarianceStructure structure) =>
        bench
            .Rule(structure)
            .UpdateAll(
                trial.Mixture,
                [
                    .. moments
                        .Cast<MatrixMoments?>()
                        .Select(own => own is null ? null : own with { Spread = own.Spread.Copy(structure.IsDiagonal) }),
                ]
            );

    private double Score(Moments?[] moments, Mixture mixture, Family family) => bench.Judge.Score(moments, new(mixture, family));
}
