using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using static MLNet.Mixtures.Numerics.TileShape;

namespace MLNet.Mixtures.Numerics;

/// <summary>
/// One component's moments over a tile. With c = y − μ and t the component's share of the row, it adds t c to
/// the sums and t c cᵀ to the scatter. Centring on the current mean keeps the squares free of cancellation.
/// </summary>
internal static unsafe class ScatterKernel<T>
    where T : struct, IArithmetic<T>
{
    /// <summary>Only the diagonal of the scatter: d entries.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Diagonal(double* tile, int rows, int features, double* mean, double* shares, double* sums, double* scatter)
    {
        int f = 0;
        for (; f + 4 <= features; f += 4)
            Squares<Four>(tile + (nint)f * Stride, rows, mean + f, shares, sums + f, scatter + f);

        if (features - f == 1)
            Squares<One>(tile + (nint)f * Stride, rows, mean + f, shares, sums + f, scatter + f);
        else if (features - f == 2)
            Squares<Two>(tile + (nint)f * Stride, rows, mean + f, shares, sums + f, scatter + f);
        else if (features - f == 3)
            Squares<Three>(tile + (nint)f * Stride, rows, mean + f, shares, sums + f, scatter + f);
    }

    /// <summary>The same for one row whose features lie side by side. It also leaves c in <paramref name="centred"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public static void OneRow(
        double* row,
        int features,
        double* mean,
        double share,
        double* centred,
        double* sums,
        double* scatter
    )
    {
        nint f = 0;
        for (T t = T.Broadcast(share); f + T.Count <= features; f += T.Count)
        {
            T c = T.Load(row + f) - T.Load(mean + f);
            T.Store(c, centred + f);
            T.Store(T.MultiplyAdd(t, c, T.Load(sums + f)), sums + f);
            T.Store(T.MultiplyAdd(t * c, c, T.Load(scatter + f)), scatter + f);
        }

        for (; f < features; f++)
        {
            centred[f] = row[f] - mean[f];
            sums[f] += share * centred[f];
            scatter[f] += share * centred[f] * centred[f];
        }
    }

    /// <summary>The lower triangle of a d × d scatter, row by row. <paramref name="scratch"/> has d + 4 lines.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Full(
        double* tile,
        int rows,
        int features,
        double* mean,
        double* shares,
        double* sums,
        double* scatter,
        double* scratch
    )
    {
        int f = 0;
        for (; f + 4 <= features; f += 4)
            Band<Four>(tile, rows, features, f, mean, shares, sums, scatter, scratch);

        if (features - f == 1)
            Band<One>(tile, rows, features, f, mean, shares, sums, scatter, scratch);
        else if (features - f == 2)
            Band<Two>(tile, rows, features, f, mean, shares, sums, scatter, scratch);
        else if (features - f == 3)
            Band<Three>(tile, rows, features, f, mean, shares, sums, scatter, scratch);
    }

    /// <summary>Up to four rows of the scatter: the triangle on the diagonal, then the rectangles to its left.</summary>
    [MethodImpl(Jit.Inline)]
    private static void Band<TSize>(
        double* tile,
        int rows,
        nint features,
        int start,
        double* mean,
        double* shares,
        double* sums,
        double* scatter,
        double* scratch
    )
        where TSize : struct, IBlockSize
    {
        double* weighted = scratch,
            centred = scratch + 4 * Stride,
            band = scatter + start * features;
        nint offset = (nint)start * Stride;
        Triangle<TSize>(
            tile + offset,
            rows,
            features,
            mean + start,
            shares,
            centred + offset,
            weighted,
            sums + start,
            band + start
        );
        if (start == 0)
            return;

        if (T.HasManyRegisters || TSize.Value < 3)
        {
            Rectangles<TSize>(weighted, centred, rows, features, start, band);
        }
        else
        {
            // Sixteen registers hold only two rows of accumulators at a time.
            Rectangles<Two>(weighted, centred, rows, features, start, band);
            if (TSize.Value == 3)
                Rectangles<One>(weighted + 2 * Stride, centred, rows, features, start, band + 2 * features);
            else
                Rectangles<Two>(weighted + 2 * Stride, centred, rows, features, start, band + 2 * features);
        }
    }

    /// <summary>Also leaves c in <paramref name="centred"/> and t c in <paramref name="weighted"/>, for the rectangles.</summary>
    [MethodImpl(Jit.Hot)]
    private static void Triangle<TSize>(
        double* lines,
        int rows,
        nint features,
        double* mean,
        double* shares,
        double* centred,
        double* weighted,
        double* sums,
        double* scatter
    )
        where TSize : struct, IBlockSize
    {
        Quad<T, TSize> centre = Quad<T, TSize>.Broadcast(mean),
            first = default;
        Quad<T, One> s0 = default;
        Quad<T, Two> s1 = default;
        Quad<T, Three> s2 = default;
        Quad<T, Four> s3 = default;
        for (nint row = 0; row < rows; row += T.Count)
        {
            var c = Quad<T, TSize>.Load(lines + row);
            c.Subtract(centre);
            var tc = c;
            tc.Multiply(T.Load(shares + row));
            if (features > 4)
            {
                c.Store(centred + row);
                tc.Store(weighted + row);
            }

            first.Add(tc);
            s0.AddProduct(c, tc.A);
            if (TSize.Value > 1)
                s1.AddProduct(c, tc.B);
            if (TSize.Value > 2)
                s2.AddProduct(c, tc.C);
            if (TSize.Value > 3)
                s3.AddProduct(c, tc.D);
        }

        first.AddSumsTo(sums);
        s0.AddSumsTo(scatter);
        if (TSize.Value > 1)
            s1.AddSumsTo(scatter + features);
        if (TSize.Value > 2)
            s2.AddSumsTo(scatter + 2 * features);
        if (TSize.Value > 3)
            s3.AddSumsTo(scatter + 3 * features);
    }

    [MethodImpl(Jit.Hot)]
    private static void Rectangles<TSize>(double* weighted, double* centred, int rows, nint features, int columns, double* band)
        where TSize : struct, IBlockSize
    {
        for (double* end = band + columns; band < end; band += 4, centred += 4 * Stride)
        {
            Quad<T, Four> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default;
            for (nint row = 0; row < rows; row += T.Count)
            {
                var c = Quad<T, Four>.Load(centred + row);
                s0.AddProduct(c, T.Load(weighted + row));
                if (TSize.Value > 1)
                    s1.AddProduct(c, T.Load(weighted + Stride + row));
                if (TSize.Value > 2)
                    s2.AddProduct(c, T.Load(weighted + 2 * Stride + row));
                if (TSize.Value > 3)
                    s3.AddProduct(c, T.Load(weighted + 3 * Stride + row));
            }

            s0.AddSumsTo(band);
            if (TSize.Value > 1)
                s1.AddSumsTo(band + features);
            if (TSize.Value > 2)
                s2.AddSumsTo(band + 2 * features);
            if (TSize.Value > 3)
                s3.AddSumsTo(band + 3 * features);
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void Squares<TSize>(double* lines, int rows, double* mean, double* shares, double* sums, double* scatter)
        where TSize : struct, IBlockSize
    {
        Quad<T, TSize> centre = Quad<T, TSize>.Broadcast(mean),
            first = default,
            second = default;
        for (nint row = 0; row < rows; row += T.Count)
        {
            // One feature at a time, or sixteen registers would not hold the sums.
            T share = T.Load(shares + row);
            AddSquare(T.Load(lines + row) - centre.A, share, ref first.A, ref second.A);
            if (TSize.Value > 1)
                AddSquare(T.Load(lines + Stride + row) - centre.B, share, ref first.B, ref second.B);
            if (TSize.Value > 2)
                AddSquare(T.Load(lines + 2 * Stride + row) - centre.C, share, ref first.C, ref second.C);
            if (TSize.Value > 3)
                AddSquare(T.Load(lines + 3 * Stride + row) - centre.D, share, ref first.D, ref second.D);
        }

        first.AddSumsTo(sums);
        second.AddSumsTo(scatter);
    }

    [MethodImpl(Jit.Inline)]
    private static void AddSquare(T centred, T share, ref T sum, ref T square)
    {
        T weighted = centred * share;
        sum += weighted;
        square = T.MultiplyAdd(centred, weighted, square);
    }
}
