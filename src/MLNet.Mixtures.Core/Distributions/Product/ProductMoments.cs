using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>What the M-step needs of the rows of a <see cref="ProductDensity"/>.</summary>
internal sealed record ProductMoments : Moments
{
    public ProductMoments(double support, Moments? joint, double[] sums)
        : base(support) => (Joint, Sums) = (joint, sums);

    public override Moments? Joint { get; }

    public override double[] Sums { get; }

    public override GaussianMoments? Core => Joint?.Core;

    public override Moments Merge(Moments other) =>
        new ProductMoments(Support + other.Support, Joint?.Merge(other.Joint!), Vectors.Offset(Sums, 1, other.Sums));

    public override double MeanCloseness(Density density) =>
        (Joint?.MeanCloseness(density.Joint!) ?? 0) + density.Independent.LogLikelihood(Sums) / Support;
}
