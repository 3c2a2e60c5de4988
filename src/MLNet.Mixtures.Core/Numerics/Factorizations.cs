using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Providers.LinearAlgebra;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Factorisations of symmetric matrices.</summary>
internal static class Factorizations
{
    /// <summary>
    /// The lower-triangular L with L Lᵀ = matrix, or null if the matrix is not positive definite. This runs for every
    /// component in every cycle and fails often in a search; MathNet's version starts threads and fails by throwing.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static SquareMatrix? Cholesky(SquareMatrix matrix)
    {
        var lower = SquareMatrix.Zero(matrix.Size, matrix.IsDiagonal);
        for (int a = 0; a < matrix.Size; a++)
        {
            SquareMatrix.PollAt(a);
            double pivot = matrix[a, a];
            for (int b = 0; b < a && !matrix.IsDiagonal; b++)
            {
                double entry = (matrix[a, b] - Vectors.Dot(lower.Row(a)[..b], lower.Row(b))) / lower[b, b];
                lower[a, b] = entry;
                pivot -= entry * entry;
            }

            if (!(pivot > 0 && pivot < double.PositiveInfinity))
                return null;
            lower[a, a] = Math.Sqrt(pivot);
        }

        return lower;
    }

    [MethodImpl(Jit.Hot)]
    public static SquareMatrix InvertLower(SquareMatrix lower)
    {
        var inverse = SquareMatrix.Zero(lower.Size, lower.IsDiagonal);
        for (int a = 0; a < lower.Size; a++)
        {
            SquareMatrix.PollAt(a);
            double reciprocal = 1 / lower[a, a];
            for (int b = 0; b < a && !lower.IsDiagonal; b++)
                Vectors.AddScaled(inverse.Row(a)[..(b + 1)], -lower[a, b] * reciprocal, inverse.Row(b));
            inverse[a, a] = reciprocal;
        }

        return inverse;
    }

    /// <summary>The eigenvalues of a full matrix in rising order, and its eigenvectors as the rows of a matrix.</summary>
    public static (double[] Values, SquareMatrix Axes) Eigen(SquareMatrix matrix)
    {
        Cancellation.Poll();
        int size = matrix.Size;
        var axes = SquareMatrix.Zero(size, diagonal: false);
        var values = new Complex[size];

        // The solver multiplies entries together, which overflows beyond 1e154. Scaling by a power of two is exact.
        double largest = matrix.Values.Max(Math.Abs);
        int exponent = double.IsNormal(largest) ? Math.ILogB(largest) : 0;

        // The managed provider gives the same bits whatever native provider the host program has chosen.
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(
            isSymmetric: true,
            size,
            Array.ConvertAll(matrix.Values, value => Math.ScaleB(value, -exponent)),
            axes.Values,
            values,
            new double[size * size]
        );
        return (Array.ConvertAll(values, value => Math.ScaleB(value.Real, exponent)), axes);
    }

    /// <summary>The orthogonal matrix nearest to a full one: U Vᵀ, from its singular value decomposition.</summary>
    public static SquareMatrix NearestRotation(SquareMatrix matrix)
    {
        int size = matrix.Size;
        var (left, right) = (SquareMatrix.Zero(size, diagonal: false), SquareMatrix.Zero(size, diagonal: false));

        // The provider reads and writes by columns, so it sees the transpose, and its two factors change places.
        ManagedLinearAlgebraProvider.Instance.SingularValueDecomposition(
            computeVectors: true,
            [.. matrix.Values],
            size,
            size,
            new double[size],
            right.Values,
            left.Values
        );
        return left.Times(right);
    }
}
