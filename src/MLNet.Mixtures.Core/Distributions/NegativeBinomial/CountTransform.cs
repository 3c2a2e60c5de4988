using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// Statistics of counts from which the likelihood of any size r follows. That likelihood needs Σ log Γ(y + r), which no
/// few moments give. But with g(s) = 1 − e^(−ys), the integral of e^(−rs) g(s) / (1 − e^(−s)) over s is ψ(y + r) − ψ(r).
/// So the sums of g at fixed points are enough for a quadrature at any r, and they merge by addition.
/// </summary>
internal static class CountTransform
{
    /// <summary>
    /// The points are evenly spaced in log s, where the trapezoidal rule with this step errs by about a billionth of the counts. They reach
    /// from far below 1 / r for the greatest size to far above it for the least.
    /// </summary>
    private const double Step = 0.4,
        FirstLog = -36;

    /// <summary>The number of points.</summary>
    public const int Length = 111;

    private static readonly double[] Points = [.. Enumerable.Range(0, Length).Select(i => Math.Exp(FirstLog + Step * i))];

    /// <summary>g for a count of 1.</summary>
    private static readonly double[] OfOne = Of(1);

    /// <summary>The rule's weight for each point s, over 1 − e^(−s).</summary>
    private static readonly double[] Weights = [.. Points.Zip(OfOne, (point, one) => Step * point / one)];

    public static double[] Of(double count) => Array.ConvertAll(Points, point => -ScalarMath.ExpM1(-count * point));

    /// <summary>Writes the mean of g under a negative binomial, from its generating function.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Expect(double mean, double size, Span<double> result)
    {
        for (int i = 0; i < Length; i++)
            result[i] = -ScalarMath.ExpM1(-size * ScalarMath.LogP1(mean / size * OfOne[i]));
    }

    /// <summary>The sum of ψ(y + r) − ψ(r) over the counts that have these sums.</summary>
    public static double DigammaGain(ReadOnlySpan<double> sums, double size)
    {
        Span<double> terms = stackalloc double[Length];
        TensorPrimitives.Multiply(Points, -size, terms);
        TensorPrimitives.Max(terms, -100, terms);
        TensorPrimitives.Exp(terms, terms);
        TensorPrimitives.Multiply(terms, Weights, terms);
        return Vectors.Dot(terms, sums);
    }

    /// <summary>The sum of log Γ(y + r) − log Γ(r) − log y!, which is the integral of that over the sizes from 1 to r.</summary>
    [MethodImpl(Jit.Hot)]
    public static double LogCoefficients(ReadOnlySpan<double> sums, double size)
    {
        double total = 0;
        for (int i = 0; i < Length; i++)
            total += (-ScalarMath.ExpM1(-size * Points[i]) - OfOne[i]) / Points[i] * Weights[i] * sums[i];
        return total;
    }
}
