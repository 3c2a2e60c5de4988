using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// Maximum-likelihood Σ(j) = volume(j) × shape(j), where each shape has determinant 1 and either factor may be shared.
/// Given full spreads, a shape includes its orientation; given diagonal ones, it is along their axes.
/// </summary>
internal static class VolumeAndShape
{
    /// <summary>A bound for nearly singular spreads. Every round raises the likelihood, so stopping early is safe.</summary>
    private const int MaximumRounds = 200;

    /// <param name="structure">Says what is shared.</param>
    /// <param name="spreads">
    /// Each component's own covariance; positive definite unless the structure is tied or separable.
    /// </param>
    /// <param name="shares">The components' shares of the rows, summing to 1.</param>
    public static SquareMatrix[] Fit(MatrixStructure structure, SquareMatrix[] spreads, double[] shares)
    {
        if (structure.Shape == Sharing.Identity)
            spreads = Array.ConvertAll(spreads, spread => SquareMatrix.Uniform(spread.Size, spread.Values.Average()));

        return (structure.Volume, structure.Shape) switch
        {
            (Sharing.Equal, Sharing.Variable) => ShareVolume(spreads, shares),
            (Sharing.Equal, _) => [.. Enumerable.Repeat(SquareMatrix.Combine(spreads, shares), spreads.Length)],
            (_, Sharing.Equal) => ShareShape(spreads, shares),
            _ => spreads,
        };
    }

    private static SquareMatrix[] ShareVolume(SquareMatrix[] spreads, double[] shares)
    {
        double[] volumes = Array.ConvertAll(spreads, Volume);
        double shared = Vectors.Dot(volumes, shares);
        return [.. spreads.Select((spread, j) => spread.Times(shared / volumes[j]))];
    }

    /// <summary>
    /// There is no closed form, but the best shape for given volumes and the reverse both have one, and the maximum is
    /// unique.
    /// </summary>
    private static SquareMatrix[] ShareShape(SquareMatrix[] spreads, double[] shares)
    {
        double[] volumes = Array.ConvertAll(spreads, Volume),
            factors = new double[spreads.Length];
        for (int round = 1; ; round++)
        {
            for (int j = 0; j < spreads.Length; j++)
                factors[j] = shares[j] / volumes[j];
            var shape = CovarianceMatrix.Create(SquareMatrix.Combine(spreads, factors));

            double change = 0;
            for (int j = 0; j < spreads.Length; j++)
            {
                double volume = shape.TraceOfRatio(spreads[j]) / shape.Size;
                change = Math.Max(change, Math.Abs(volume / volumes[j] - 1));
                volumes[j] = volume;
            }

            if (change < 1e-9 || round == MaximumRounds)
                return Array.ConvertAll(volumes, shape.Matrix.Times);
        }
    }

    private static double Volume(SquareMatrix spread) => Math.Exp(CovarianceMatrix.Create(spread).LogDeterminant / spread.Size);
}
