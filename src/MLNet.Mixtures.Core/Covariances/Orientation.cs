using System.Runtime.CompilerServices;
using MLNet.Mixtures.Algebra;
using MLNet.Mixtures.Basics;

namespace MLNet.Mixtures.Covariances;

/// <summary>
/// The structures whose axes are shared differently from their shape. Each turns the spreads to its axes, where
/// <see cref="VolumeAndShape"/> sees diagonal matrices, and turns the result back.
/// </summary>
internal static class Orientation
{
    /// <summary>
    /// Each component keeps the axes of its own spread, matched with the others' by the order of their lengths.
    /// </summary>
    public static SquareMatrix[] FitOwnAxes(CovarianceStructure structure, SquareMatrix[] spreads, double[] shares)
    {
        var eigens = Array.ConvertAll(spreads, Factorizations.Eigen);
        var fitted = VolumeAndShape.Fit(structure, Array.ConvertAll(eigens, eigen => Positive(eigen.Values)), shares);
        return [.. fitted.Select((variances, j) => variances.Transform(eigens[j].Axes.Transpose()))];
    }

    /// <summary>
    /// Improves shared axes by sweeps of plane rotations, starting from those of <paramref name="previous"/>,
    /// so that stopping after any number of sweeps still raises the likelihood.
    /// </summary>
    public static SquareMatrix[] FitSharedAxes(
        CovarianceStructure structure,
        SquareMatrix[] spreads,
        double[] shares,
        SquareMatrix[] previous,
        int maximumSweeps
    )
    {
        // Unequal factors keep mirror-image components from adding up to a sphere, whose axes say nothing.
        double[] factors = [.. shares.Select((share, j) => share * (1 + 0.01 * Math.Sqrt(j + 2)))];
        SquareMatrix axes = Factorizations.Eigen(SquareMatrix.Combine(previous, factors)).Axes;
        SquareMatrix[] turned = Array.ConvertAll(spreads, spread => spread.Transform(axes));

        SquareMatrix[] FitAlongAxes() =>
            VolumeAndShape.Fit(structure, Array.ConvertAll(turned, spread => Positive(spread.Diagonal())), shares);
        SquareMatrix[] fitted = FitAlongAxes();
        for (int sweep = 0; sweep < maximumSweeps; sweep++)
        {
            double gain = 0;
            for (int p = 1; p < axes.Size; p++)
            {
                Cancellation.Poll();
                for (int q = 0; q < p; q++)
                    gain += TurnPlane(p, q, axes, turned, fitted, shares);
            }

            fitted = FitAlongAxes();
            if (gain < 1e-13)
                break;
        }

        SquareMatrix back = axes.Transpose();
        return Array.ConvertAll(fitted, variances => variances.Transform(back));
    }

    /// <summary>
    /// Turning axes p and q by θ changes Σ share × trace(Σ⁻¹ S) by a cos 2θ + b sin 2θ − a.
    /// Makes the best such turn and returns how much the trace fell.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static double TurnPlane(
        int p,
        int q,
        SquareMatrix axes,
        SquareMatrix[] turned,
        SquareMatrix[] fitted,
        double[] shares
    )
    {
        double a = 0,
            b = 0;
        for (int j = 0; j < turned.Length; j++)
        {
            double contrast = shares[j] * (1 / fitted[j].Values[p] - 1 / fitted[j].Values[q]);
            a += contrast * (turned[j][p, p] - turned[j][q, q]) / 2;
            b += contrast * turned[j][p, q];
        }

        if (b == 0)
            return 0;

        var (sin, cos) = Math.SinCos(Math.Atan2(-b, -a) / 2);
        Turn(axes.Values, p * axes.Size, q * axes.Size, 1, axes.Size, sin, cos);
        foreach (var spread in turned)
        {
            Turn(spread.Values, p * axes.Size, q * axes.Size, 1, axes.Size, sin, cos);
            Turn(spread.Values, p, q, axes.Size, axes.Size, sin, cos);
        }

        double length = double.Hypot(a, b);
        return a < 0 ? b * b / (length - a) : length + a;
    }

    [MethodImpl(Jit.Inline)]
    private static void Turn(double[] values, int first, int second, int step, int count, double sin, double cos)
    {
        for (int i = 0; i < count; i++, first += step, second += step)
        {
            (values[first], values[second]) = (
                cos * values[first] + sin * values[second],
                cos * values[second] - sin * values[first]
            );
        }
    }

    /// <summary>Variances along turned axes are known only to the rounding error of the largest.</summary>
    private static SquareMatrix Positive(double[] variances)
    {
        double least = 1e-16 * variances.Max();
        return SquareMatrix.OfDiagonal(Array.ConvertAll(variances, variance => Math.Max(variance, least)));
    }
}
