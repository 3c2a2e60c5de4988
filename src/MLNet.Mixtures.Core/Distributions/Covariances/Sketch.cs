using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// What can be known of a covariance S from its product with a few probes, Y = P S. The Nyström matrix
/// Uᵀ U = Yᵀ (Y Pᵀ)⁻¹ Y agrees with S on the probes and never exceeds it, so the likelihood of Uᵀ U, with the rest of S
/// counted as noise, is a lower bound that is tight for the model that the probes came from.
/// </summary>
internal static class Sketch
{
    /// <summary>A probe with no more than this share of its variance left by those before it adds only rounding error.</summary>
    private const double Repeated = 1e-10;

    /// <summary>U, with a row of zeros for each probe that tells nothing new.</summary>
    /// <remarks>Where S is nothing but rounding error along a probe, U could come out of any size, so it is held to S's diagonal.</remarks>
    public static WideMatrix Root(WideMatrix probes, WideMatrix product, double[] variances)
    {
        WideMatrix root = Orthonormalizer(product.Dots(probes)) * product;
        double[] limits = root.ColumnSquares();
        bool exceeds = false;
        for (int f = 0; f < limits.Length; f++)
        {
            limits[f] = limits[f] > Math.Max(0, variances[f]) ? Math.Sqrt(Math.Max(0, variances[f]) / limits[f]) : 1;
            exceeds |= limits[f] < 1;
        }

        return exceeds ? root * SquareMatrix.OfDiagonal(limits) : root;
    }

    /// <summary>
    /// Gram–Schmidt: from the inner products of some vectors, the combinations of them that are orthonormal. That of a
    /// vector which repeats those before it is zero.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static WideMatrix Orthonormalizer(WideMatrix inner)
    {
        var combinations = WideMatrix.Zero(inner.Rows, inner.Rows);
        for (int k = 0; k < inner.Rows; k++)
        {
            Span<double> own = combinations.Row(k)[..(k + 1)];
            double left = inner.Row(k)[k];
            for (int before = 0; before < k; before++)
            {
                double shared = Vectors.Dot(combinations.Row(before)[..(before + 1)], inner.Row(k));
                Vectors.AddScaled(own[..(before + 1)], -shared, combinations.Row(before));
                left -= shared * shared;
            }

            own[k] = 1;
            double scale = left > Repeated * Math.Abs(inner.Row(k)[k]) ? 1 / Math.Sqrt(left) : 0;
            foreach (ref double value in own)
                value *= scale;
        }

        return combinations;
    }
}
