using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>Makes the M-step of any family for one set of rows.</summary>
/// <param name="Floor">That of the joint features.</param>
internal sealed record UpdateRules(VarianceFloor Floor)
{
    /// <summary>The independent features of all the rows together.</summary>
    public IndependentParameters Overall { get; private init; } = IndependentParameters.None;

    /// <summary>The prior of those features; null if there are none.</summary>
    public Prior? IndependentPrior { get; private init; }

    /// <summary>The prior that the user asked for on Gaussians, if any.</summary>
    public FitPrior? GaussianPrior { get; init; }

    /// <inheritdoc cref="UpdateRule.Fixed"/>
    public IReadOnlyList<ComponentParameters> Fixed { get; init; } = [];

    /// <param name="overall">The independent features of all the rows.</param>
    /// <param name="rowWeight">The weight of the row that their prior adds.</param>
    public UpdateRules With(IndependentParameters overall, double rowWeight) =>
        this with
        {
            Overall = overall,
            IndependentPrior = overall.Layout.HasIndependent ? new IndependentPrior(overall, rowWeight) : null,
        };

    public UpdateRule For(Family family, StepEffort effort = StepEffort.Rough) =>
        new(family, family.CreateEstimator(Floor, effort, Overall))
        {
            Fixed = Fixed,
            Prior = family.Layout.HasIndependent ? IndependentPrior : GaussianPrior?.For(family.Structure),
        };
}
