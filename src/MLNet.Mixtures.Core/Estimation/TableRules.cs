using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>Makes the M-steps of one table.</summary>
/// <param name="Floor">That of the joint features; null if there are none.</param>
/// <param name="Overall">The margins of all the rows.</param>
/// <param name="RowWeight">The weight of the prior's row.</param>
internal sealed record TableRules(VarianceFloor? Floor, Margins Overall, double RowWeight)
{
    public MarginPrior Prior { get; } = new(Overall, RowWeight);

    /// <summary>The one that a search makes.</summary>
    public UpdateRule Rough(Family family) => For((TableFamily)family, StepEffort.Rough);

    public UpdateRule For(TableFamily family, StepEffort effort) =>
        new(new TableEstimator(family, Floor, effort, Overall)) { Prior = Overall.Layout.Count > 0 ? Prior : null };
}
