using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>A matrix of few rows and many columns, such as a row of loadings for each factor. No method changes it.</summary>
/// <param name="Rows">The number of rows.</param>
/// <param name="Columns">The number of columns.</param>
/// <param name="Values">Row by row.</param>
internal readonly record struct WideMatrix(int Rows, int Columns, double[] Values)
{
    public static WideMatrix Zero(int rows, int columns) => new(rows, columns, new double[checked(rows * columns)]);

    public static WideMatrix OfRow(ReadOnlySpan<double> row) => new(1, row.Length, [.. row]);

    public static WideMatrix Of(SquareMatrix square) =>
        new(square.Size, square.Size, square.IsDiagonal ? square.Copy(diagonal: false).Values : square.Values);

    /// <summary>The matrix product.</summary>
    public static WideMatrix operator *(WideMatrix left, WideMatrix right)
    {
        Cancellation.Poll();
        var product = Zero(left.Rows, right.Columns);
        KernelSet.Best.AddProduct(left.Values, right.Values, left.Rows, left.Columns, right.Columns, product.Values);
        return product;
    }

    public static WideMatrix operator *(SquareMatrix left, WideMatrix right) => Of(left) * right;

    public static WideMatrix operator *(WideMatrix left, SquareMatrix right) =>
        right.IsDiagonal ? left.ScaleColumns(right.Values) : left * Of(right);

    public static WideMatrix operator *(double factor, WideMatrix matrix) =>
        Zero(matrix.Rows, matrix.Columns).Plus(factor, matrix);

    [MethodImpl(Jit.Inline)]
    public Span<double> Row(int row) => Values.AsSpan(row * Columns, Columns);

    /// <summary>this + factor × other.</summary>
    public WideMatrix Plus(double factor, WideMatrix other) =>
        this with
        {
            Values = Vectors.Offset(Values, factor, other.Values),
        };

    /// <summary>this × otherᵀ.</summary>
    public WideMatrix Dots(WideMatrix other)
    {
        var product = Zero(Rows, other.Rows);
        KernelSet.Best.AddDots(Values, other.Values, Rows, other.Rows, Columns, product.Values);
        return product;
    }

    /// <summary>The same entries, for a matrix with as many rows as columns.</summary>
    public SquareMatrix AsSquare() => SquareMatrix.Of(Rows, diagonal: false, Values);

    /// <summary>These rows, and then those.</summary>
    public WideMatrix Above(WideMatrix other) => new(Rows + other.Rows, Columns, [.. Values, .. other.Values]);

    /// <summary>The sum of squares in each column: the diagonal of thisᵀ × this.</summary>
    public double[] ColumnSquares()
    {
        var squares = new double[Columns];
        for (int row = 0; row < Rows; row++)
            TensorPrimitives.MultiplyAdd<double>(Row(row), Row(row), squares, squares);
        return squares;
    }

    [MethodImpl(Jit.Hot)]
    public WideMatrix SelectColumns(int[] columns)
    {
        var part = Zero(Rows, columns.Length);
        for (int row = 0; row < Rows; row++)
        {
            for (int i = 0; i < columns.Length; i++)
                part.Values[row * columns.Length + i] = Values[row * Columns + columns[i]];
        }

        return part;
    }

    /// <summary>thisᵀ × this, exactly symmetric.</summary>
    [MethodImpl(Jit.Hot)]
    public SquareMatrix OuterSquare()
    {
        var transpose = Zero(Columns, Rows);
        for (int row = 0; row < Rows; row++)
        {
            for (int column = 0; column < Columns; column++)
                transpose.Values[column * Rows + row] = Values[row * Columns + column];
        }

        SquareMatrix square = transpose.Dots(transpose).AsSquare();
        for (int a = 0; a < Columns; a++)
        {
            for (int b = 0; b < a; b++)
                square[b, a] = square[a, b];
        }

        return square;
    }

    private WideMatrix ScaleColumns(double[] factors)
    {
        var scaled = Zero(Rows, Columns);
        for (int row = 0; row < Rows; row++)
            TensorPrimitives.Multiply<double>(Row(row), factors, scaled.Row(row));
        return scaled;
    }
}
