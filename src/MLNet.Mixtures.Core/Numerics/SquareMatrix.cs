using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>
/// A small square matrix that stores either its diagonal or every entry, so that one formula serves diagonal and
/// full covariances and the first never take d² memory. A search makes thousands of these a second, which is
/// why they are bare arrays and not MathNet matrices.
/// </summary>
internal readonly struct SquareMatrix
{
    private SquareMatrix(int size, bool diagonal, double[] values) =>
        (Size, IsDiagonal, Values) = (size, diagonal || size == 1, values);

    public int Size { get; }

    /// <summary>Whether only the diagonal is stored. A 1 × 1 matrix has nothing else.</summary>
    public bool IsDiagonal { get; }

    /// <summary>The diagonal, or all entries row by row.</summary>
    public double[] Values { get; }

    public double this[int row, int column]
    {
        [MethodImpl(Jit.Inline)]
        get =>
            !IsDiagonal ? Values[row * Size + column]
            : row == column ? Values[row]
            : 0;
        [MethodImpl(Jit.Inline)]
        set => Values[IsDiagonal ? row : row * Size + column] = value;
    }

    public static SquareMatrix Zero(int size, bool diagonal) => new(size, diagonal, new double[diagonal ? size : size * size]);

    /// <summary>Takes over an array of the diagonal, or of all entries row by row.</summary>
    public static SquareMatrix Of(int size, bool diagonal, double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, diagonal ? size : (long)size * size);
        return new(size, diagonal, values);
    }

    public static SquareMatrix OfDiagonal(double[] diagonal) => new(diagonal.Length, diagonal: true, diagonal);

    public static SquareMatrix Uniform(int size, double value)
    {
        var values = new double[size];
        Array.Fill(values, value);
        return OfDiagonal(values);
    }

    /// <summary>Σ factors[j] × matrices[j], for matrices that are all stored alike.</summary>
    public static SquareMatrix Combine(ReadOnlySpan<SquareMatrix> matrices, ReadOnlySpan<double> factors)
    {
        var sum = Zero(matrices[0].Size, matrices[0].IsDiagonal);
        for (int j = 0; j < matrices.Length; j++)
            Vectors.AddScaled(sum.Values, factors[j], matrices[j].Values);
        return sum;
    }

    /// <summary>Heeds cancellation at every 32nd row of a cubic loop, so that small matrices pay nothing.</summary>
    [MethodImpl(Jit.Inline)]
    public static void PollAt(int row)
    {
        if (row % 32 == 31)
            Cancellation.Poll();
    }

    public double[] Diagonal()
    {
        var diagonal = new double[Size];
        for (int i = 0; i < Size; i++)
            diagonal[i] = this[i, i];
        return diagonal;
    }

    /// <summary>A copy in the given storage. Making it diagonal drops the other entries.</summary>
    public SquareMatrix Copy(bool diagonal)
    {
        if (diagonal == IsDiagonal)
            return new(Size, diagonal, [.. Values]);

        var copy = Zero(Size, diagonal);
        for (int i = 0; i < Size; i++)
            copy[i, i] = this[i, i];
        return copy;
    }

    public SquareMatrix Times(double factor) => Combine([this], [factor]);

    /// <summary>The rows and columns with the given indices.</summary>
    public SquareMatrix Select(ReadOnlySpan<int> indices)
    {
        var part = Zero(indices.Length, IsDiagonal);
        for (int a = 0; a < indices.Length; a++)
        {
            for (int b = IsDiagonal ? a : 0; b <= a; b++)
                part[a, b] = part[b, a] = this[indices[a], indices[b]];
        }

        return part;
    }

    /// <summary>this += factor × v vᵀ, in place. Symmetry is kept exactly.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddOuterProduct(double factor, ReadOnlySpan<double> v)
    {
        for (int a = 0; a < Size; a++)
        {
            for (int b = IsDiagonal ? a : 0; b <= a; b++)
                this[b, a] = this[a, b] += factor * v[a] * v[b];
        }
    }

    /// <summary>One row of a matrix that stores every entry.</summary>
    [MethodImpl(Jit.Inline)]
    public Span<double> Row(int row) => Values.AsSpan(row * Size, Size);

    /// <summary>this × v.</summary>
    public double[] Times(ReadOnlySpan<double> v)
    {
        var product = new double[Size];
        for (int a = 0; a < Size; a++)
            product[a] = IsDiagonal ? Values[a] * v[a] : Vectors.Dot(Row(a), v);
        return product;
    }

    /// <summary>this × other, for matrices that are stored alike.</summary>
    [MethodImpl(Jit.Hot)]
    public SquareMatrix Times(SquareMatrix other)
    {
        if (IsDiagonal)
            return OfDiagonal(Times(other.Values));

        var product = Zero(Size, diagonal: false);
        for (int a = 0; a < Size; a++)
        {
            PollAt(a);
            for (int b = 0; b < Size; b++)
            {
                if (this[a, b] != 0)
                    Vectors.AddScaled(product.Row(a), this[a, b], other.Row(b));
            }
        }

        return product;
    }

    [MethodImpl(Jit.Hot)]
    public SquareMatrix Transpose()
    {
        if (IsDiagonal)
            return this;

        var transpose = Zero(Size, diagonal: false);
        for (int a = 0; a < Size; a++)
        {
            for (int b = 0; b < Size; b++)
                transpose[a, b] = this[b, a];
        }

        return transpose;
    }

    /// <summary>this × thisᵀ, exactly symmetric.</summary>
    public SquareMatrix TimesOwnTranspose() => IsDiagonal ? Times(this) : SymmetricProduct(this, this);

    /// <summary>A × this × Aᵀ for a symmetric matrix and a full A, exactly symmetric.</summary>
    public SquareMatrix Transform(SquareMatrix a) => SymmetricProduct(a.Times(IsDiagonal ? Copy(diagonal: false) : this), a);

    /// <summary>left × rightᵀ, where the product is known to be symmetric.</summary>
    [MethodImpl(Jit.Hot)]
    private static SquareMatrix SymmetricProduct(SquareMatrix left, SquareMatrix right)
    {
        var product = Zero(left.Size, diagonal: false);
        for (int a = 0; a < left.Size; a++)
        {
            PollAt(a);
            for (int b = 0; b <= a; b++)
                product[a, b] = product[b, a] = Vectors.Dot(left.Row(a), right.Row(b));
        }

        return product;
    }
}
