using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// The structures whose axes are shared differently from their shape. Each turns the spreads to its axes, where
/// <see cref="VolumeAndShape"/> sees diagonal matrices, and turns the result back.
/// </summary>
internal static class Orientation
{
    /// <summary>Few axes, or distinct variances, settle within so many sweeps, and overshooting would only delay them.</summary>
    private const int PlainSweeps = 3;

    /// <summary>
    /// Each component keeps the axes of its own spread, matched with the others' by the order of their lengths.
    /// </summary>
    public static SquareMatrix[] FitOwnAxes(MatrixStructure structure, SquareMatrix[] spreads, double[] shares)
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
        MatrixStructure structure,
        SquareMatrix[] spreads,
        double[] shares,
        SquareMatrix[] previous,
        StepEffort effort
    )
    {
        // Unequal factors keep mirror-image components from adding up to a sphere, whose axes say nothing.
        double[] factors = [.. shares.Select((share, j) => share * (1 + 0.01 * Math.Sqrt(j + 2)))];
        SquareMatrix start = Factorizations.Eigen(SquareMatrix.Combine(previous, factors)).Axes;
        var axes = new SharedAxes(start, spreads, shares);
        SquareMatrix[] FitAlongAxes() => VolumeAndShape.Fit(structure, Array.ConvertAll(axes.Variances(), Positive), shares);

        var (mostSweeps, leastGain) = SweepsFor(effort);
        SquareMatrix[] fitted = FitAlongAxes();
        for (int sweep = 0; sweep < mostSweeps; sweep++)
        {
            bool settled = axes.Sweep(fitted, overshoots: sweep >= PlainSweeps) <= leastGain * start.Size * (start.Size - 1) / 2;

            // Axes that had settled stay just where they were, or they would creep on for ever.
            if (settled && sweep == 0)
                return Array.ConvertAll(fitted, variances => Along(WideMatrix.Of(start), variances));

            fitted = FitAlongAxes();
            if (settled)
                break;
        }

        WideMatrix turned = axes.Axes();
        return Array.ConvertAll(fitted, variances => Along(turned, variances));
    }

    /// <summary>
    /// The most sweeps in one step, and the mean gain for a pair of axes at which they have settled. With many features
    /// the likelihood is rugged and nearly flat in the axes, and thousands of sweeps gain less than chance does.
    /// </summary>
    private static (int Most, double LeastGain) SweepsFor(StepEffort effort) =>
        effort switch
        {
            StepEffort.Rough => (12, 1e-6),
            StepEffort.Quick => (100, 1e-7),
            _ => (200, 1e-14),
        };

    /// <summary>The covariance that has these variances along some axes.</summary>
    private static SquareMatrix Along(WideMatrix axes, SquareMatrix variances) =>
        (SquareMatrix.OfDiagonal(Array.ConvertAll(variances.Values, Math.Sqrt)) * axes).OuterSquare();

    /// <summary>Variances along turned axes are known only to the rounding error of the largest.</summary>
    private static SquareMatrix Positive(double[] variances)
    {
        double least = 1e-16 * variances.Max();
        return SquareMatrix.OfDiagonal(Array.ConvertAll(variances, variance => Math.Max(variance, least)));
    }
}
