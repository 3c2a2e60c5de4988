using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>A covariance as far as a <see cref="Sketch"/> shows it, and the noise to improve on.</summary>
/// <param name="Root">U, where Uᵀ U is the part that is known.</param>
/// <param name="Variances">The whole diagonal.</param>
/// <param name="Noise">Of the right structure.</param>
/// <param name="Share">Its rows' share of all the rows.</param>
internal sealed record SketchedSpread(WideMatrix Root, double[] Variances, CovarianceMatrix Noise, double Share);

/// <summary>
/// The M-step for factor analysers' covariances: the best loadings for the noise as it is, and then a step for the
/// noise. Both climb the bound that a sketch gives, so the likelihood never falls.
/// </summary>
internal sealed class FactorRule(FactorStructure structure, VarianceFloor floor)
{
    /// <summary>A density is a difference of two distances, and loses as many digits as the factors outweigh the noise.</summary>
    private const double LeastNoise = 1e-9;

    /// <summary>The floor sets a feature's spread if it is this share of its variance given the others. For two copies it is half.</summary>
    private const double FloorShare = 0.25;

    private readonly CovarianceRule _noiseRule = new(structure.Noise, floor, StepEffort.Rough);

    /// <summary>The noises of the structure that are nearest to some that are wanted, for spreads with these variances and shares.</summary>
    public CovarianceMatrix[] Noises(double[][] wanted, double[][] variances, double[] shares) =>
        _noiseRule.Fit(
            [
                .. wanted.Select(
                    (own, g) =>
                        SquareMatrix.OfDiagonal([.. own.Select((noise, f) => Math.Max(noise, LeastNoise * variances[g][f]))])
                ),
            ],
            shares,
            previous: []
        );

    /// <param name="spreads">One for each set of loadings.</param>
    /// <param name="factors">The number of factors.</param>
    public FactorCovariance[] Fit(SketchedSpread[] spreads, int factors)
    {
        WideMatrix[] loadings = Array.ConvertAll(spreads, spread => Loadings.Fit(spread.Root, spread.Noise, factors));
        CovarianceMatrix[] noises = Noises(
            [.. spreads.Zip(loadings, (spread, own) => Vectors.Difference(spread.Variances, own.ColumnSquares()))],
            [.. spreads.Select(spread => spread.Variances)],
            [.. spreads.Select(spread => spread.Share)]
        );
        return [.. loadings.Zip(noises, Assemble)];
    }

    /// <summary>A noise on the floor is no collapse while the factors still give the feature a variance of its own.</summary>
    private FactorCovariance Assemble(WideMatrix loadings, CovarianceMatrix noise)
    {
        var covariance = new FactorCovariance(loadings, noise.Floored(0));
        if (noise.FlooredDirections == 0)
            return covariance;

        int floored = covariance
            .Precisions.Where((precision, f) => precision * Math.Min(floor[f], noise.Matrix.Values[f]) > FloorShare)
            .Count();
        return floored == 0 ? covariance : new(loadings, noise.Floored(floored));
    }
}
