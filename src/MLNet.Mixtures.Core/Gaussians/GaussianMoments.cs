using MLNet.Mixtures.Families;

namespace MLNet.Mixtures.Gaussians;

/// <summary>The total weight and mean of some rows, and something of their covariance.</summary>
internal abstract record GaussianMoments(double Support, double[] Mean) : Moments(Support)
{
    /// <summary>Each feature's variance.</summary>
    public abstract double[] Variances();
}
