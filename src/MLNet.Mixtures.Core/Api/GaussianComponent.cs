using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>
/// One weighted Gaussian of a mixture. It is immutable and thread-safe: what goes in and what comes out are copies.
/// </summary>
public sealed class GaussianComponent
{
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
        Parameters = ComponentChecks.OfMatrix(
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

    /// <summary>
    /// A copy of the covariance. A diagonal one comes in diagonal storage. That of a factor analyser is multiplied out
    /// on each call, and takes d² memory; <see cref="Loadings"/> and <see cref="NoiseVariances"/> do not.
    /// </summary>
    public Matrix<double> Covariance => ToMathNet(Gaussian.Spread(diagonal: Gaussian.Matrix is { IsDiagonal: true }));

    /// <summary>
    /// For a factor analyser, a copy of Λ in the covariance Λ Λᵀ + Ψ, with a row for each feature and a column for each
    /// factor; otherwise null. Any rotation of the factors gives the same component.
    /// </summary>
    public Matrix<double>? Loadings =>
        Gaussian.Factors is { Loadings: var loadings }
            ? Matrix<double>.Build.DenseOfColumnMajor(loadings.Columns, loadings.Rows, loadings.Values)
            : null;

    /// <summary>For a factor analyser, a copy of the diagonal of Ψ; otherwise null.</summary>
    public Vector<double>? NoiseVariances =>
        Gaussian.Factors is { } factors ? Vector<double>.Build.DenseOfArray(factors.Noise.Matrix.Values) : null;

    internal Component Parameters { get; }

    private Gaussian Gaussian => Parameters.Gaussian;

    /// <summary>Creates a factor analyser, whose covariance is Λ Λᵀ + Ψ.</summary>
    /// <param name="weight">The mixing proportion, from 0 to 1.</param>
    /// <param name="mean">The mean, with one finite value for each feature.</param>
    /// <param name="loadings">Λ, with a row for each feature and a column for each factor. There are no more factors than features.</param>
    /// <param name="noiseVariances">The diagonal of Ψ, all positive.</param>
    /// <exception cref="ArgumentException">A parameter is out of range, or the shapes disagree.</exception>
    public static GaussianComponent FromFactors(
        double weight,
        Vector<double> mean,
        Matrix<double> loadings,
        Vector<double> noiseVariances
    )
    {
        ArgumentNullException.ThrowIfNull(mean);
        ArgumentNullException.ThrowIfNull(loadings);
        ArgumentNullException.ThrowIfNull(noiseVariances);
        return loadings.RowCount == mean.Count
            ? new(ComponentChecks.OfFactors(weight, mean.ToArray(), loadings.ToColumnMajorArray(), noiseVariances.ToArray()))
            : throw new ArgumentException(
                $"The loadings are {loadings.RowCount} × {loadings.ColumnCount}, but they need a row for each of the "
                    + $"{Text.Count(mean.Count, "feature")}. Transpose them if they have a row for each factor.",
                nameof(loadings)
            );
    }

    /// <summary>The weight, mean and standard deviations.</summary>
    public override string ToString()
    {
        double[] deviations = Array.ConvertAll(Gaussian.Spread(diagonal: true).Values, Math.Sqrt);
        return Invariant($"weight {Weight:0.000}, mean ({Text.Join(Gaussian.Mean.Zip(deviations, Text.Beside))}), ")
            + $"deviation ({Text.Join(deviations.Select(deviation => Text.Number(deviation)))})";
    }

    internal static Matrix<double> ToMathNet(SquareMatrix symmetric) =>
        symmetric.IsDiagonal && symmetric.Size > 1
            ? Matrix<double>.Build.DiagonalOfDiagonalArray(symmetric.Values)
            : Matrix<double>.Build.DenseOfColumnMajor(symmetric.Size, symmetric.Size, symmetric.Values);
}
