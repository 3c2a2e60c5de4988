using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;
using static System.FormattableString;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// Checks parameters from outside, and takes their arrays over. An exception's parameter name says which is at fault.
/// </summary>
internal static class ComponentChecks
{
    /// <summary>How far a correlation may differ from its mirror image: the rounding of single precision.</summary>
    private const double SymmetryTolerance = 1e-6;

    /// <summary>Beyond this ratio of variances a distance from a factor analyser has no correct digit.</summary>
    private const double MostSignalToNoise = 1e15;

    /// <summary>Weights that have been through single precision sum to one within this.</summary>
    public const double WeightTolerance = 1e-6;

    public static Mixture OfMixture(IEnumerable<Component> components)
    {
        var mixture = new Mixture(components);
        if (mixture.Count == 0)
            throw new ArgumentException("A mixture needs at least one component.", nameof(components));
        for (int j = 1; j < mixture.Count; j++)
        {
            if (mixture[j].Density.FeatureCount != mixture.FeatureCount)
            {
                throw new ArgumentException(
                    $"components[{j}] has {Text.Count(mixture[j].Density.FeatureCount, "feature")}, "
                        + $"but components[0] has {mixture.FeatureCount}; all must agree.",
                    nameof(components)
                );
            }
        }

        return Math.Abs(mixture.TotalWeight - 1) <= WeightTolerance
            ? mixture
            : throw new ArgumentException(
                Invariant($"The weights sum to {mixture.TotalWeight}, not 1. Divide each by their sum."),
                nameof(components)
            );
    }

    public static Component OfMatrix(double weight, double[] mean, SquareMatrix covariance)
    {
        CheckWeightAndMean(weight, mean);
        if (!covariance.Values.All(double.IsFinite))
        {
            throw new ArgumentException(
                "The covariance has a NaN or infinite entry; every entry must be finite.",
                nameof(covariance)
            );
        }

        for (int a = 0; a < covariance.Size && !covariance.IsDiagonal; a++)
        {
            for (int b = 0; b < a; b++)
            {
                if (
                    Math.Abs(covariance[a, b] - covariance[b, a])
                    > SymmetryTolerance * Math.Sqrt(covariance[a, a]) * Math.Sqrt(covariance[b, b])
                )
                {
                    throw new ArgumentException(
                        "The covariance is not symmetric: "
                            + Invariant($"entry [{a}, {b}] is {covariance[a, b]} but [{b}, {a}] is {covariance[b, a]}. ")
                            + "Make them equal.",
                        nameof(covariance)
                    );
                }

                covariance[b, a] = covariance[a, b];
            }
        }

        return new(
            weight,
            new MatrixGaussian(
                mean,
                CovarianceMatrix.TryCreate(covariance)
                    ?? throw new ArgumentException(
                        "The covariance is not positive definite: some direction has a variance of zero or less. "
                            + "Check it, or add a small amount to its diagonal.",
                        nameof(covariance)
                    )
            )
        );
    }

    /// <param name="weight">The mixing proportion.</param>
    /// <param name="mean">The mean.</param>
    /// <param name="loadings">Factor by factor.</param>
    /// <param name="noiseVariances">One for each feature.</param>
    public static Component OfFactors(double weight, double[] mean, double[] loadings, double[] noiseVariances)
    {
        CheckWeightAndMean(weight, mean);
        if (
            noiseVariances.Length != mean.Length
            || CovarianceMatrix.TryCreate(SquareMatrix.OfDiagonal(noiseVariances)) is not { } noise
        )
        {
            throw new ArgumentException(
                $"The noise must have one positive, finite variance for each of the {Text.Count(mean.Length, "feature")}, "
                    + $"but it is {Text.List(noiseVariances)}.",
                nameof(noiseVariances)
            );
        }

        var matrix = new WideMatrix(loadings.Length / mean.Length, mean.Length, loadings);
        if (matrix.Rows == 0 || matrix.Rows > mean.Length || loadings.Length % mean.Length != 0)
        {
            throw new ArgumentException(
                $"There must be from 1 to {Text.Count(mean.Length, "factor")}, each with a loading for every feature, "
                    + $"but there are {Text.Count(loadings.Length, "loading")} in all.",
                nameof(loadings)
            );
        }

        return (matrix * noise.Whitening).ColumnSquares().All(ratio => ratio < MostSignalToNoise)
            ? new(weight, new FactorGaussian(mean, new(matrix, noise)))
            : throw new ArgumentException(
                "A loading is not finite, or is so large beside its feature's noise that double precision cannot resolve the noise. "
                    + "Check the loadings, or raise the noise.",
                nameof(loadings)
            );
    }

    private static void CheckWeightAndMean(double weight, double[] mean)
    {
        if (!(weight >= 0 && weight <= 1 + WeightTolerance))
        {
            throw new ArgumentOutOfRangeException(
                nameof(weight),
                Invariant($"The weight is {weight}, but it must be a proportion from 0 to 1.")
            );
        }

        if (mean.Length == 0 || !mean.All(double.IsFinite))
        {
            throw new ArgumentException(
                $"The mean must have one finite value for each feature, but it is {Text.List(mean)}.",
                nameof(mean)
            );
        }
    }
}
