using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// Gives each component's independent features one more row, which is spread as all the rows are. A level that a cluster
/// has not shown is then rare there and not impossible, and a feature with few rows cannot collapse.
/// </summary>
internal sealed class IndependentPrior : Prior
{
    private readonly double[] _sums;
    private readonly double _peak;

    /// <param name="overall">The parameters of all the rows.</param>
    /// <param name="rowWeight">The weight of that row.</param>
    public IndependentPrior(IndependentParameters overall, double rowWeight)
    {
        _sums = Vectors.Offset(new double[overall.Layout.SumLength], rowWeight, overall.PriorRow());
        _peak = overall.LogLikelihood(_sums);
    }

    public override Moments ForCentre(Moments moments) =>
        new ProductMoments(moments.Support, moments.Joint, Vectors.Offset(moments.Sums, 1, _sums));

    public override Moments ForSpread(Moments moments, Density density, int components) => moments;

    public override double LogDensity(Mixture mixture) =>
        mixture
            .Where(component => component.Weight > 0)
            .Sum(component => component.Density.Independent.LogLikelihood(_sums) - _peak);
}
