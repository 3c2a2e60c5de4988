using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>The M-step for loadings: the most likely ones for a given noise.</summary>
internal static class Loadings
{
    /// <summary>
    /// The variance, beside the noise's, that a factor keeps when the rows call for none. It changes no likelihood that
    /// matters, and its direction goes on looking for more.
    /// </summary>
    private const double Faint = 1e-8;

    /// <summary>
    /// In units of the noise, the factors lie along the leading axes of the spread, and each takes what variance there
    /// is beyond 1 (Tipping and Bishop). The strongest comes first.
    /// </summary>
    /// <param name="root">U, where the spread is Uᵀ U. It has at least a row for each factor.</param>
    /// <param name="noise">Ψ.</param>
    /// <param name="factors">The number wanted.</param>
    public static WideMatrix Fit(WideMatrix root, CovarianceMatrix noise, int factors)
    {
        WideMatrix whitened = root * noise.Whitening;
        var (variances, axes) = Factorizations.Eigen(whitened.Dots(whitened).AsSquare());
        WideMatrix combinations = WideMatrix.Zero(factors, root.Rows);
        int found = 0;
        for (int axis = root.Rows - 1; found < factors && variances[axis] > Math.Max(Faint, 1e-14 * variances[^1]); axis--)
        {
            Vectors.AddScaled(
                combinations.Row(found++),
                Math.Sqrt(Math.Max(variances[axis] - 1, Faint) / variances[axis]),
                axes.Row(axis)
            );
        }

        WideMatrix loadings = combinations * root;
        (Fresh(found, factors, root.Columns) * noise.Root).Values.CopyTo(loadings.Values.AsSpan(found * root.Columns));
        return loadings;
    }

    /// <summary>
    /// Faint factors in directions that have nothing to do with the rows, for a unit noise. Each position always gets
    /// the same one, so that no seed is needed.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static WideMatrix Fresh(int from, int to, int features)
    {
        var fresh = WideMatrix.Zero(to - from, features);
        for (int i = 0; i < fresh.Values.Length; i++)
        {
            // Two rounds of Fibonacci hashing leave no pattern along a row.
            ulong bits = (ulong)((long)from * features + i + 1) * 0x9E3779B97F4A7C15;
            bits = (bits ^ (bits >> 29)) * 0x9E3779B97F4A7C15;
            fresh.Values[i] = (long)bits / (double)long.MaxValue * Math.Sqrt(3 * Faint / features);
        }

        return fresh;
    }
}
