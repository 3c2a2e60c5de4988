using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// Gives each component's margins one more row, which is spread as all the rows are. A level that a cluster has not
/// shown is then rare there and not impossible, and a normal margin with few rows cannot collapse.
/// </summary>
internal sealed class MarginPrior : Prior
{
    private readonly double[] _sums;
    private readonly double _peak;

    /// <param name="overall">The margins of all the rows.</param>
    /// <param name="rowWeight">The weight of that row.</param>
    public MarginPrior(Margins overall, double rowWeight)
    {
        _sums = Vectors.Offset(new double[overall.Layout.Size], rowWeight, overall.OneRow());
        _peak = overall.LogLikelihood(_sums);
    }

    public override Moments ForCentre(Moments moments) =>
        (TableMoments)moments with
        {
            Sums = Vectors.Offset(((TableMoments)moments).Sums, 1, _sums),
        };

    public override Moments ForSpread(Moments moments, Density density, int components) => moments;

    public override double LogDensity(Mixture mixture) =>
        mixture
            .Where(component => component.Weight > 0)
            .Sum(component => ((TableDensity)component.Density).Margins.LogLikelihood(_sums) - _peak);
}
