using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>An immutable positive definite matrix Σ, with the factors that densities need.</summary>
internal sealed class CovarianceMatrix
{
    /// <summary>
    /// A full matrix over more features takes over 128 MB, and minutes to factor. Nor are factors chosen unasked beyond
    /// this, since a program may multiply their covariance out.
    /// </summary>
    public const int MostFeatures = 4096;

    private double[]? _precision;

    private CovarianceMatrix(SquareMatrix matrix, SquareMatrix root, SquareMatrix whitening, double logDeterminant)
    {
        Matrix = matrix;
        Root = root;
        Whitening = whitening;
        LogDeterminant = logDeterminant;
    }

    public SquareMatrix Matrix { get; }

    /// <summary>The lower-triangular L with L Lᵀ = Σ.</summary>
    public SquareMatrix Root { get; }

    /// <summary>L⁻¹, which takes y − μ to standard normal coordinates.</summary>
    public SquareMatrix Whitening { get; }

    /// <summary>Σ⁻¹. It is computed on first use; threads that race compute the same values.</summary>
    public SquareMatrix Precision =>
        SquareMatrix.Of(Size, IsDiagonal, _precision ??= Whitening.Transpose().TimesOwnTranspose().Values);

    public double LogDeterminant { get; }

    /// <summary>The number of directions in which the variance floor, and not the data, sets the spread.</summary>
    public int FlooredDirections { get; private init; }

    public int Size => Matrix.Size;

    public bool IsDiagonal => Matrix.IsDiagonal;

    /// <summary>The log of the density at the mean.</summary>
    public double LogPeak => -0.5 * (Size * Math.Log(2 * Math.PI) + LogDeterminant);

    /// <summary>Factors the matrix, which it keeps; null if it is not positive definite.</summary>
    public static CovarianceMatrix? TryCreate(SquareMatrix matrix)
    {
        if (Factorizations.Cholesky(matrix) is not { } root)
            return null;

        double logDeterminant = 0;
        for (int i = 0; i < root.Size; i++)
            logDeterminant += 2 * Math.Log(root[i, i]);
        return new(matrix, root, Factorizations.InvertLower(root), logDeterminant);
    }

    /// <summary>Factors a matrix that is positive definite in exact arithmetic, making up for rounding if it must.</summary>
    public static CovarianceMatrix Create(SquareMatrix matrix)
    {
        for (double slack = 1e-15; slack < 1; slack *= 10)
        {
            if (TryCreate(matrix) is { } covariance)
                return covariance;

            matrix = matrix.Copy(matrix.IsDiagonal);
            for (int i = 0; i < matrix.Size; i++)
                matrix[i, i] *= 1 + slack;
        }

        throw new InvalidOperationException(
            "A covariance left the range of double precision. "
                + "Rescale the features, or an initial model, to ordinary magnitudes."
        );
    }

    public CovarianceMatrix Floored(int directions) =>
        directions == FlooredDirections ? this : new(Matrix, Root, Whitening, LogDeterminant) { FlooredDirections = directions };

    /// <summary>The trace of Σ⁻¹ × other, for a symmetric matrix.</summary>
    public double TraceOfRatio(SquareMatrix other) =>
        IsDiagonal == other.IsDiagonal
            ? Vectors.Dot(Precision.Values, other.Values)
            : Vectors.Dot(Precision.Diagonal(), other.Diagonal());
}
