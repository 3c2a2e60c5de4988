namespace MLNet.Mixtures.Distributions;

/// <summary>
/// The M-step of a product of blocks. Independent features need only a component's own rows, so they go with its centre.
/// </summary>
/// <param name="family">What is fitted.</param>
/// <param name="joint">That of the joint block; null if there are no joint features.</param>
/// <param name="overall">The parameters of all the rows.</param>
internal sealed class ProductEstimator(Family family, Estimator? joint, IndependentParameters overall) : Estimator
{
    private readonly BlockFeature[] _shared = family.Shared.IsZero ? [] : Array.FindAll(family.Layout.Features, family.Shares);

    public override bool ForbidsFloor => joint?.ForbidsFloor ?? false;

    public override Density UpdateCentre(Density density, Moments moments)
    {
        var independent = IndependentParameters.Estimate(family.Layout, moments.Sums, moments.Support);
        foreach (BlockFeature feature in _shared)
            overall[feature].CopyTo(independent.Values.AsSpan(feature.Parameters));
        return new ProductDensity(joint?.UpdateCentre(density.Joint!, moments.Joint!).Joint, independent);
    }

    public override Density[] UpdateSpreads(Density[] densities, Moments[] moments) =>
        joint is null
            ? densities
            :
            [
                .. joint
                    .UpdateSpreads(
                        Array.ConvertAll<Density, Density>(densities, density => density.Joint!),
                        Array.ConvertAll(moments, own => own.Joint!)
                    )
                    .Select((fitted, j) => new ProductDensity(fitted.Joint, densities[j].Independent)),
            ];

    public override Moments MomentsOf(Density density, double support) =>
        new ProductMoments(support, joint?.MomentsOf(density.Joint!, support), density.Independent.Expect(support));
}
