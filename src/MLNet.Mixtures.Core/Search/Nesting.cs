using MLNet.Mixtures.Families;

namespace MLNet.Mixtures.Search;

/// <summary>
/// Real clusters have heavier tails than a component, and the likelihood always rises if one is given a wide second
/// component around its core. Such a halo describes a cluster's shape and is not another cluster, so the search takes
/// it only on stronger evidence than it asks of other components.
/// </summary>
internal static class Nesting
{
    /// <summary>A halo is at least this many times as wide as what it surrounds.</summary>
    private const double WidthRatio = 1.25;

    /// <summary>
    /// The log-likelihood that a mixture's nested pairs must earn: for each, a density 2% higher on average. That is
    /// capped at BIC's price for 24 parameters, so that with enough rows a truly nested mixture is still found.
    /// </summary>
    public static double Toll(Mixture mixture, double rows) =>
        CountPairs(mixture) * Math.Min(0.02 * rows, 12 * Math.Log(1 + rows));

    /// <summary>
    /// The pairs in which a narrow component's mean is nearer a wide one's centre than the wide one's typical row is.
    /// </summary>
    private static int CountPairs(Mixture mixture)
    {
        double logVolumeRatio = mixture.FeatureCount * Math.Log(WidthRatio);
        return mixture.Sum(outer =>
            mixture.Count(inner =>
                inner.Density.LogPeak - outer.Density.LogPeak > logVolumeRatio
                && outer.Density.DistanceSquaredTo(inner.Density) < mixture.FeatureCount
            )
        );
    }
}
