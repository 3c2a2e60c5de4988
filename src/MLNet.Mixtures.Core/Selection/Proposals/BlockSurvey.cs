using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Reads from a trial's posteriors which independent features differ between its components, and whether its tails are
/// heavy.
/// </summary>
internal sealed class BlockSurvey(SearchState state, Trial trial)
{
    /// <summary>One of these gains on a Gaussian for any tails that a million rows can show.</summary>
    private static readonly double[] Freedoms = [4, 12, 36];

    /// <summary>A start for the family that suits the trial best; null if that is its own.</summary>
    public Proposal? Adaptation()
    {
        Proposal proposal = WithTails(WithSharing());
        return proposal.Family == trial.Family ? null : proposal;
    }

    private static Mixture WithFreedom(Mixture mixture, double? freedom, double factor) =>
        mixture.WithDensities(density =>
            Density.Of(
                Gaussian.Of(density.Core!.Mean, CovarianceMatrix.Create(density.Core.Matrix!.Matrix.Times(factor))),
                freedom,
                density.Independent
            )
        );

    /// <summary>A feature is shared unless parameters for each component pay for themselves, by EM's lower bound.</summary>
    private Proposal WithSharing()
    {
        var (layout, rules) = (trial.Family.Layout, state.Plan.Models.Rules);
        if (!layout.HasIndependent || trial.Count == 1)
            return new(trial.Mixture, trial.Family);

        Moments?[] moments = UpdateRule.MomentsOf(Pass(trial.Mixture, trial.Family.Scatter), state.Rows.TotalWeight);
        var fits = (
            from own in moments.OfType<Moments>()
            select (
                own.Sums,
                Fitted: IndependentParameters.Estimate(layout, rules.IndependentPrior!.ForCentre(own).Sums, own.Support)
            )
        ).ToArray();
        double Gain(BlockFeature feature) =>
            fits.Sum(own => own.Fitted.LogLikelihood(own.Sums, feature) - rules.Overall.LogLikelihood(own.Sums, feature));
        Family family = trial.Family with
        {
            Shared = Family.Bits(layout, feature =>
                Gain(feature) < state.Scorer.PriceOf(feature.FreeParameters * (trial.Count - 1L))
            ),
        };

        // Components that differ in nothing would not be the number that was asked for.
        return family == trial.Family || (!family.HasJoint && layout.Features.All(family.Shares))
            ? new(trial.Mixture, trial.Family)
            : new(state.Rule(family).UpdateAll(trial.Mixture, moments), family);
    }

    /// <summary>Tails are put on or taken off with the covariances kept, which is all that a start needs.</summary>
    private Proposal WithTails(Proposal proposal)
    {
        var (mixture, family) = proposal;
        if (!state.Plan.Models.ChoosesTails)
            return proposal;

        if (mixture[0].Density.Freedom is { } freedom)
        {
            return
                freedom > Freedoms[1]
                && WithFreedom(mixture, null, freedom / (freedom - 2)) is var light
                && Level(light) - Level(mixture) > -state.Scorer.PriceOf(1)
                ? new(light, family with { HasTails = false })
                : proposal;
        }

        Mixture heavy = Freedoms.Select(each => WithFreedom(mixture, each, (each - 2) / each)).MaxBy(Level)!;
        return Level(heavy) - Level(mixture) > state.Scorer.PriceOf(1) ? new(heavy, family with { HasTails = true }) : proposal;
    }

    private double Level(Mixture mixture) => Pass(mixture, ScatterKind.None).LogLikelihood;

    private Statistics Pass(Mixture mixture, ScatterKind scatter) =>
        state.Noisy.Pass(mixture, new PassRequest(scatter, Shortcut: trial.Shortcut));
}
