using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Distributions;

/// <summary>One component's distribution under a <see cref="JointBlock"/>.</summary>
internal abstract class JointDensity : Density
{
    public sealed override JointDensity Joint => this;

    public abstract override Gaussian Core { get; }

    /// <summary>The distribution of one feature alone.</summary>
    public abstract Univariate Marginal(int feature);

    /// <summary>
    /// That of a missing feature given so many others, from the mean and deviation that <see cref="Core"/> gives it.
    /// </summary>
    public abstract Univariate Conditional(double mean, double deviation, int observed);

    public abstract double[] Sample(Random random);

    /// <summary>
    /// Adds the log-density of one row under each component of a mixture whose joint densities share this one's tails.
    /// </summary>
    /// <param name="cores">It has just scored the row under their cores, each with a weight of 1.</param>
    /// <param name="terms">One for each component.</param>
    public abstract void AddLogDensities(GaussianScorer cores, Span<double> terms);

    /// <summary>The log-density less the core's log peak, as ONNX nodes: components × rows × 1.</summary>
    /// <param name="distances">The squared Mahalanobis distances, in that shape.</param>
    /// <param name="observed">Rows × features: 1, or 0 for a missing value.</param>
    public abstract OnnxValue ExportFalloff(OnnxValue distances, OnnxValue observed);
}
