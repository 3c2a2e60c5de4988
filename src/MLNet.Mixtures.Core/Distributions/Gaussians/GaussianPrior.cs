using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>The conjugate prior for one structure: a normal on each mean, and an inverse Wishart or gamma on covariances.</summary>
internal sealed class GaussianPrior(PriorBeliefs beliefs, CovarianceStructure family) : Prior
{
    private readonly int _features = beliefs.Mean.Length;

    /// <summary>mclust's EEI leaves the means where the rows put them.</summary>
    private readonly bool _movesMeans = family.Type != CovarianceType.TiedDiagonal || beliefs.Mean.Length == 1;

    /// <summary>Λ for a single component. mclust gives a diagonal structure the mean variance in every feature.</summary>
    public SquareMatrix Scale { get; } =
        family.IsDense ? beliefs.Covariance.Copy(diagonal: false)
        : family is FactorStructure { IsSpherical: false } ? beliefs.Covariance.Copy(diagonal: true)
        : SquareMatrix.Uniform(beliefs.Mean.Length, beliefs.Covariance.Diagonal().Average());

    public override Moments ForCentre(Moments moments)
    {
        var own = (GaussianMoments)moments;
        double pull = beliefs.Shrinkage / (own.Support + beliefs.Shrinkage);
        return _movesMeans ? own with { Mean = Vectors.Offset(own.Mean, pull, Vectors.Difference(beliefs.Mean, own.Mean)) } : own;
    }

    public override Moments ForSpread(Moments moments, Density density, int components)
    {
        var (own, centre, terms) = ((GaussianMoments)moments, ((Gaussian)density).Mean, Terms(components));

        // A mean that is not moved counts as much as a moved one would have, together with its rows' distance from it.
        double weight = beliefs.Shrinkage * (_movesMeans ? 1 : own.Support / (own.Support + beliefs.Shrinkage));
        double[] offset = Vectors.Offset(new double[_features], Math.Sqrt(weight), Vectors.Difference(centre, beliefs.Mean));
        return own.WithScatter(centre, offset, Scale.Times(terms.Scales), own.Support + terms.Rows);
    }

    /// <summary>A factor analyser's scale is set against its noise alone, which is how a sketch takes it.</summary>
    public override double LogDensity(Mixture mixture)
    {
        PriorTerms terms = Terms(mixture.Count);
        double CostOfScale(Density density) =>
            density is FactorGaussian analyser ? analyser.Covariance.Noise.TraceOfRatio(Scale) / 2 : density.CostOf(Scale);
        return mixture
            .Where(component => component.Weight > 0)
            .Sum(component =>
                terms.Rows * component.Density.LogPeak
                - terms.Scales * CostOfScale(component.Density)
                - beliefs.Shrinkage * component.Gaussian.DistanceSquared(beliefs.Mean) / 2
            );
    }

    /// <summary>Each of K components is expected to fill a K-th of the whole volume, which shrinks the scale.</summary>
    private PriorTerms Terms(int components)
    {
        var terms = PriorTerms.Of(family, beliefs.Freedom, _features, components);
        return terms with { Scales = terms.Scales * Math.Pow(components, -2.0 / _features) };
    }
}
