using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Real clusters have heavier tails than a component, and the likelihood always rises if one is given a wide second
/// component around its core. Such a component describes a cluster's shape and is not another cluster, so the search takes
/// it only on stronger evidence than it asks of other components.
/// </summary>
internal static class Nesting
{
    /// <summary>The outer component is at least this many times as wide as what it surrounds.</summary>
    private const double WidthRatio = 1.25;

    /// <summary>
    /// The log-likelihood that a mixture's nested pairs must earn: for each, a density 2% higher on average. That is
    /// capped at BIC's price for 24 parameters, so that with enough rows a truly nested mixture is still found.
    /// </summary>
    public static double Penalty(Mixture mixture, double rows) =>
        Pairs(mixture, mixture.FeatureCount).Count() * Math.Min(0.02 * rows, 12 * Math.Log(1 + rows));

    /// <summary>
    /// The pairs in which a narrow component's mean is nearer a wide one's centre than the wide one's typical row is.
    /// </summary>
    /// <param name="mixture">The components.</param>
    /// <param name="features">The number that have a width.</param>
    public static IEnumerable<(int Outer, int Inner)> Pairs(Mixture mixture, int features)
    {
        double logVolumeRatio = features * Math.Log(WidthRatio);
        for (int outer = 0; outer < mixture.Count; outer++)
        {
            for (int inner = 0; inner < mixture.Count; inner++)
            {
                var (wide, narrow) = (mixture[outer].Density, mixture[inner].Density);
                if (narrow.LogPeak - wide.LogPeak > logVolumeRatio && wide.DistanceSquaredTo(narrow) < features)
                    yield return (outer, inner);
            }
        }
    }
}
