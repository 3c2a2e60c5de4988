using MathNet.Numerics.Distributions;

namespace MLNet.Mixtures.Distributions;

/// <summary>The distribution of one number.</summary>
internal abstract record Univariate
{
    /// <summary>The probability of a value at or below this one.</summary>
    public abstract double Cdf(double value);

    /// <summary>The least value whose <see cref="Cdf"/> reaches a share.</summary>
    public abstract double Quantile(double share);

    /// <summary>A value that lies about so many standard deviations above the median.</summary>
    public virtual double At(double deviations) => Quantile(Normal.CDF(0, 1, deviations));

    /// <summary>By inversion. A share of exactly 0 could give −∞.</summary>
    public double Sample(Random random) => Quantile(Math.Max(random.NextDouble(), 1e-12));
}

/// <summary>A normal distribution.</summary>
internal sealed record UnivariateNormal(double Mean, double Deviation) : Univariate
{
    public override double Cdf(double value) => Normal.CDF(0, 1, (value - Mean) / Deviation);

    public override double Quantile(double share) => At(Normal.InvCDF(0, 1, share));

    public override double At(double deviations) => Mean + deviations * Deviation;
}
