using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Products of matrices that are stored row by row, and have few rows and many columns.</summary>
internal static unsafe class ProductKernel<T>
    where T : struct, IArithmetic<T>
{
    /// <summary>result (rows × columns) += left (rows × inner) × right (inner × columns). The left's rows are a stride apart.</summary>
    [MethodImpl(Jit.Hot)]
    public static void AddProduct(double* left, nint leftStride, double* right, int rows, int inner, int columns, double* result)
    {
        int whole = columns - columns % Strip<T>.Count;
        for (int column = 0; column < whole; column += Strip<T>.Count)
        {
            for (nint row = 0; row < rows; row += 4)
            {
                double* factors = left + row * leftStride,
                    sums = result + row * columns + column;
                if (rows - row >= 4)
                    AddStrips<Four>(factors, leftStride, right + column, inner, columns, sums);
                else if (rows - row == 3)
                    AddStrips<Three>(factors, leftStride, right + column, inner, columns, sums);
                else if (rows - row == 2)
                    AddStrips<Two>(factors, leftStride, right + column, inner, columns, sums);
                else
                    AddStrips<One>(factors, leftStride, right + column, inner, columns, sums);
            }
        }

        for (nint row = 0; row < rows && whole < columns; row++)
            AddTail(left + row * leftStride, right + whole, inner, columns, columns - whole, result + row * columns + whole);
    }

    /// <summary>result (leftRows × rightRows) += left × rightᵀ, where both have so many columns.</summary>
    [MethodImpl(Jit.Hot)]
    public static void AddDots(double* left, double* right, int leftRows, int rightRows, int columns, double* result)
    {
        for (nint first = 0; first < rightRows; first += 4)
        {
            double* others = right + first * columns;
            if (rightRows - first >= 4)
                AddDots<Four>(left, others, leftRows, rightRows, columns, result + first);
            else if (rightRows - first == 3)
                AddDots<Three>(left, others, leftRows, rightRows, columns, result + first);
            else if (rightRows - first == 2)
                AddDots<Two>(left, others, leftRows, rightRows, columns, result + first);
            else
                AddDots<One>(left, others, leftRows, rightRows, columns, result + first);
        }
    }

    /// <summary>One strip of up to four rows of a product. Each strip that is loaded serves them all.</summary>
    [MethodImpl(Jit.Hot)]
    private static void AddStrips<TSize>(double* left, nint leftStride, double* right, nint inner, nint stride, double* result)
        where TSize : struct, IBlockSize
    {
        Strip<T> s0 = Strip<T>.Load(result),
            s1 = TSize.Value > 1 ? Strip<T>.Load(result + stride) : default,
            s2 = TSize.Value > 2 ? Strip<T>.Load(result + 2 * stride) : default,
            s3 = TSize.Value > 3 ? Strip<T>.Load(result + 3 * stride) : default;
        for (double* end = left + inner; left < end; left++, right += stride)
        {
            var strip = Strip<T>.Load(right);
            s0.AddProduct(strip, left[0]);
            if (TSize.Value > 1)
                s1.AddProduct(strip, left[leftStride]);
            if (TSize.Value > 2)
                s2.AddProduct(strip, left[2 * leftStride]);
            if (TSize.Value > 3)
                s3.AddProduct(strip, left[3 * leftStride]);
        }

        s0.Store(result);
        if (TSize.Value > 1)
            s1.Store(result + stride);
        if (TSize.Value > 2)
            s2.Store(result + 2 * stride);
        if (TSize.Value > 3)
            s3.Store(result + 3 * stride);
    }

    /// <summary>The columns of one row of a product that do not fill a strip.</summary>
    [MethodImpl(Jit.Inline)]
    private static void AddTail(double* left, double* right, nint inner, nint stride, int count, double* result)
    {
        for (nint i = 0; i < inner; i++, right += stride)
        {
            T factor = T.Broadcast(left[i]);
            int column = 0;
            for (; column + T.Count <= count; column += T.Count)
                T.Store(T.MultiplyAdd(T.Load(right + column), factor, T.Load(result + column)), result + column);
            for (; column < count; column++)
                result[column] += left[i] * right[column];
        }
    }

    /// <summary>Up to four rows of the right, against those of the left two at a time.</summary>
    [MethodImpl(Jit.Hot)]
    private static void AddDots<TSize>(double* left, double* right, int leftRows, nint stride, int columns, double* result)
        where TSize : struct, IBlockSize
    {
        int whole = columns - columns % T.Count;
        for (nint row = 0; row < leftRows; row += 2)
        {
            double* upper = left + row * columns,
                lower = row + 1 < leftRows ? upper + columns : upper;
            Quad<T, TSize> first = default,
                second = default;
            for (nint column = 0; column < whole; column += T.Count)
            {
                var others = Quad<T, TSize>.Load(right + column, columns);
                first.AddProduct(others, T.Load(upper + column));
                second.AddProduct(others, T.Load(lower + column));
            }

            first.AddSumsTo(result + row * stride);
            if (lower != upper)
                second.AddSumsTo(result + (row + 1) * stride);
        }

        for (nint row = 0; row < leftRows && whole < columns; row++)
        {
            for (nint other = 0; other < TSize.Value; other++)
            {
                for (nint column = whole; column < columns; column++)
                    result[row * stride + other] += left[row * columns + column] * right[other * columns + column];
            }
        }
    }
}
