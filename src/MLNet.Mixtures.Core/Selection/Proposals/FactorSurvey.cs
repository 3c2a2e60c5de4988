using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>Finds the factor analysers that suit a trial's posteriors: their number of factors, and their noise.</summary>
internal sealed class FactorSurvey(SearchState state, FactorChoices choices)
{
    /// <summary>Cycles of subspace iteration after which a factor that is worth its price has shown most of its strength.</summary>
    private const int CyclesPerSize = 3;

    /// <summary>The last factors of those tried converge most slowly, so only this share of them can be judged.</summary>
    private const double SettledShare = 0.75;

    /// <summary>The best that is found of each type, unless the trial is that already.</summary>
    public Proposal[] Alternatives(Trial trial)
    {
        // Where a matrix leads there is often no factor to find, and many would all look strong by chance.
        FactorStructure Start(FactorStructure kind) =>
            trial.Family.Structure is not FactorStructure now ? kind with { Factors = 1 }
            : now.Type == kind.Type ? now
            : choices.Kinds.FirstOrDefault(other => other.Type == kind.Type && other.IsSpherical == now.IsSpherical, kind) with
            {
                Factors = Math.Min(now.Factors / 2 + 1, choices.MostFactors(kind)),
            };

        return
        [
            .. choices
                .FirstKinds.Select(kind => Best(trial.Mixture, choices.ChoosesFactors ? Start(kind) : kind))
                .Where(best => best.Family != trial.Family),
        ];
    }

    /// <summary>A trial's own type of factor analyser with other factors or noise, if those suit it better.</summary>
    public Proposal? Adaptation(Trial trial) =>
        Best(trial.Mixture, (FactorStructure)trial.Family.Structure) is var best && best.Family != trial.Family ? best : null;

    /// <summary>The variance of each factor beside the noise's, the strongest first.</summary>
    private static double[] Strengths(Component component) =>
        [
            .. Factorizations
                .Eigen(component.Gaussian.Factors!.Core.Matrix)
                .Values.Reverse()
                .Select(value => Math.Max(0, value - 1)),
        ];

    /// <summary>Fits twice the factors for as long as nearly all of them pay, keeps those that do, and then tries each noise.</summary>
    private Proposal Best(Mixture mixture, FactorStructure kind)
    {
        // Factors would be spent on what a better noise explains, so that comes first.
        Proposal noisy = BestNoise(Cycles(mixture, kind), kind);
        (mixture, kind) = (noisy.Start, (FactorStructure)noisy.Family.Structure);

        int most = choices.MostFactors(kind),
            paying = kind.Factors;
        Statistics statistics;
        do
        {
            kind = kind with { Factors = Math.Min(2 * paying, most) };
            statistics = Cycles(mixture, kind);
            mixture = statistics.Mixture;
            paying = choices.ChoosesFactors ? PayingFactors(mixture, kind) : kind.Factors;
        } while (paying > SettledShare * kind.Factors && kind.Factors < most);

        return BestNoise(statistics, kind with { Factors = paying });
    }

    /// <summary>The pass that follows a few plain cycles.</summary>
    private Statistics Cycles(Mixture start, FactorStructure kind)
    {
        Family family = state.Plan.Models.FamilyOf(kind);
        int cycles = start[0].Gaussian.Factors?.Factors == kind.Factors ? 0 : CyclesPerSize;
        state.Meter.Spend(state.Rows, start.Count, family, cycles + 1);
        return new SolverRun(new EmSolver(state.Noisy, state.Rule(family)), start, accelerate: false)
            .Run(cycles, tolerance: 0)
            .Current;
    }

    /// <summary>One M-step for each noise, scored by EM's lower bound.</summary>
    private Proposal BestNoise(Statistics statistics, FactorStructure kind)
    {
        Moments?[] moments = UpdateRule.MomentsOf(statistics, state.Rows.TotalWeight);
        return state
            .Rows.Scheduler.Map(
                [
                    .. choices
                        .Kinds.Where(other => other.Type == kind.Type)
                        .Select(other => state.Plan.Models.FamilyOf(other with { Factors = kind.Factors })),
                ],
                family => new Proposal(state.Rule(family).UpdateAll(statistics.Mixture, moments), family)
            )
            .MinBy(step => state.Scorer.Score(moments, step))!;
    }

    /// <summary>The number that the criterion keeps, when the variance of the others is spread over the noise.</summary>
    private int PayingFactors(Mixture mixture, FactorStructure kind)
    {
        var alive = mixture
            .Where(component => component.Weight > 0 && component.Gaussian.Factors?.Factors == kind.Factors)
            .ToArray();
        double[][] strengths = kind.IsTied
            ? [.. Enumerable.Repeat(Strengths(alive[0]), alive.Length)]
            : Array.ConvertAll(alive, Strengths);
        double LogDeterminant(double[] own, int kept)
        {
            int rest = Math.Max(1, state.Rows.FeatureCount - kept);
            return own[..kept].Sum(strength => Math.Log(1 + strength)) + rest * Math.Log(1 + own[kept..].Sum() / rest);
        }

        return Enumerable
            .Range(1, kind.Factors)
            .MinBy(kept =>
                state.Rows.TotalWeight
                    * alive.Zip(strengths, (component, own) => component.Weight * LogDeterminant(own, kept)).Sum()
                + state.Scorer.Charge(mixture, state.Rule(state.Plan.Models.FamilyOf(kind with { Factors = kept })))
            );
    }
}
