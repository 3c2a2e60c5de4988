using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;
using MLNet.Mixtures.Algebra;
using MLNet.Mixtures.Basics;
using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Gaussians;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>
/// One weighted Gaussian of a mixture. It is immutable and thread-safe: what goes in and what comes out are copies.
/// </summary>
public sealed class GaussianComponent
{
    /// <summary>How far a correlation may differ from its mirror image: the rounding of single precision.</summary>
    private const double SymmetryTolerance = 1e-6;

    /// <summary>Creates a component from its parameters.</summary>
    /// <param name="weight">The mixing proportion, from 0 to 1.</param>
    /// <param name="mean">The mean, with one finite value for each feature.</param>
    /// <param name="covariance">A symmetric, positive definite matrix. Its lower triangle is what is kept.</param>
    /// <exception cref="ArgumentException">A parameter is out of range, or the shapes disagree.</exception>
    public GaussianComponent(double weight, Vector<double> mean, Matrix<double> covariance)
    {
        ArgumentNullException.ThrowIfNull(mean);
        ArgumentNullException.ThrowIfNull(covariance);
        if (covariance.RowCount != mean.Count || covariance.ColumnCount != mean.Count)
        {
            throw new ArgumentException(
                $"The covariance is {covariance.RowCount} × {covariance.ColumnCount}, "
                    + $"but a mean of {mean.Count} features needs {mean.Count} × {mean.Count}.",
                nameof(covariance)
            );
        }

        bool diagonal =
            covariance.Storage is DiagonalMatrixStorage<double>
            || covariance.EnumerateIndexed(Zeros.AllowSkip).All(cell => cell.Item1 == cell.Item2 || cell.Item3 == 0);
        Parameters = Validate(
            weight,
            mean.ToArray(),
            SquareMatrix.Of(mean.Count, diagonal, diagonal ? covariance.Diagonal().ToArray() : covariance.ToRowMajorArray())
        );
    }

    internal GaussianComponent(Component parameters) => Parameters = parameters;

    /// <summary>The mixing proportion: the share of rows that this component accounts for.</summary>
    public double Weight => Parameters.Weight;

    /// <summary>A copy of the mean.</summary>
    public Vector<double> Mean => Vector<double>.Build.DenseOfArray(Gaussian.Mean);

    /// <summary>A copy of the covariance. A diagonal one comes in diagonal storage, so it never takes d² memory.</summary>
    public Matrix<double> Covariance => ToMathNet(((MatrixGaussian)Gaussian).Covariance.Matrix);

    internal Component Parameters { get; }

    private Gaussian Gaussian => Parameters.Gaussian;

    /// <summary>The weight, mean and standard deviations.</summary>
    public override string ToString() =>
        Invariant($"weight {Weight:0.000}, mean {Text.List(Gaussian.Mean)}, deviation ")
        + Text.List(Array.ConvertAll(Gaussian.Spread(diagonal: true).Values, Math.Sqrt));

    internal static Matrix<double> ToMathNet(SquareMatrix symmetric) =>
        symmetric.IsDiagonal && symmetric.Size > 1
            ? Matrix<double>.Build.DiagonalOfDiagonalArray(symmetric.Values)
            : Matrix<double>.Build.DenseOfColumnMajor(symmetric.Size, symmetric.Size, symmetric.Values);

    /// <summary>
    /// Checks parameters from outside, and takes their arrays over. An exception's parameter name says which is at
    /// fault.
    /// </summary>
    internal static Component Validate(double weight, double[] mean, SquareMatrix covariance)
    {
        if (!(weight >= 0 && weight <= 1 + GaussianMixtureModel.WeightTolerance))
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
}
