using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using static MLNet.Mixtures.Numerics.TileShape;

namespace MLNet.Mixtures.Numerics;

/// <summary>One component's log-density at each row of a tile: logPeak − ‖W (y − μ)‖² / 2, where Wᵀ W = Σ⁻¹.</summary>
internal static unsafe class DensityKernel<T>
    where T : struct, IArithmetic<T>
{
    /// <summary>A strip of this many features stays in the first cache while every factor reads it.</summary>
    private const int Band = 64;

    /// <summary>The processor does not foresee a stride as long as a line, so strips are fetched this far ahead.</summary>
    private const int LinesAhead = 16;

    /// <summary>For a diagonal W, given as its d entries.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Diagonal(
        double* tile,
        int rows,
        int features,
        double* mean,
        double* whitening,
        double logPeak,
        double* result
    )
    {
        // Each sum waits on its own last term, so at least four vectors of rows must be under way.
        int row = 0;
        for (; !T.HasManyRegisters && row + 4 * Strip<T>.Count <= rows; row += 4 * Strip<T>.Count)
            DiagonalStrips<Four>(tile + row, features, mean, whitening, logPeak, result + row);
        for (; row < rows; row += Strip<T>.Count)
            DiagonalStrips<One>(tile + row, features, mean, whitening, logPeak, result + row);
    }

    /// <summary>
    /// For Σ⁻¹ = D² − Pᵀ P, with D given as its d entries and P as <paramref name="factors"/> × d.
    /// <paramref name="scratch"/> holds a strip for each feature and each factor.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static void LowRank(
        double* tile,
        int rows,
        int features,
        double* mean,
        double* whitening,
        double* projection,
        int factors,
        double logPeak,
        double* scratch,
        double* result
    )
    {
        double* scores = scratch + Math.Min(features, Band) * Strip<T>.Count;
        for (int row = 0; row < rows; row += Strip<T>.Count)
        {
            new Span<double>(scores, factors * Strip<T>.Count).Clear();
            new Span<double>(result + row, Strip<T>.Count).Clear();
            for (int first = 0; first < features; first += Band)
            {
                int count = Math.Min(Band, features - first);
                var distance = Strip<T>.Load(result + row);
                double* line = tile + (nint)first * Stride + row;
                for (nint f = 0; f < count; f++, line += Stride)
                {
                    Prefetcher.Range((byte*)(line + LinesAhead * Stride), Strip<T>.Count * sizeof(double));
                    var centred = Centred(line, mean[first + f]);
                    centred.Store(scratch + f * Strip<T>.Count);
                    centred.Multiply(Strip<T>.Broadcast(whitening[first + f]));
                    distance.AddProduct(centred, centred);
                }

                distance.Store(result + row);
                ProductKernel<T>.AddProduct(projection + first, features, scratch, factors, count, Strip<T>.Count, scores);
            }

            Strip<T> explained = default;
            for (nint k = 0; k < factors; k++)
            {
                var score = Strip<T>.Load(scores + k * Strip<T>.Count);
                explained.AddProduct(score, score);
            }

            var left = Strip<T>.Load(result + row);
            left.Subtract(explained);
            left.StoreLogDensity(logPeak, result + row);
        }
    }

    /// <summary>For a lower-triangular W, given as d × d entries row by row.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Full(double* tile, int rows, int features, double* mean, double* whitening, double logPeak, double* result)
    {
        // The odd-sized block goes first, where the rows of W are short.
        int first = ((features - 1) & 3) + 1;
        if (first == 1)
            Block<One>(tile, rows, features, 0, mean, whitening, logPeak, result);
        else if (first == 2)
            Block<Two>(tile, rows, features, 0, mean, whitening, logPeak, result);
        else if (first == 3)
            Block<Three>(tile, rows, features, 0, mean, whitening, logPeak, result);

        for (int start = first & 3; start < features; start += 4)
            Block<Four>(tile, rows, features, start, mean, whitening, logPeak, result);
    }

    /// <summary>
    /// Adds the squares of up to four whitened features, from <paramref name="start"/> on, to the distances in
    /// <paramref name="result"/>. Each strip that is loaded serves all four, which keeps the multipliers busy.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private static void Block<TSize>(
        double* tile,
        int rows,
        int features,
        int start,
        double* mean,
        double* whitening,
        double logPeak,
        double* result
    )
        where TSize : struct, IBlockSize
    {
        double* w0 = whitening + (nint)start * features,
            w1 = w0 + features,
            w2 = w1 + features,
            w3 = w2 + features;
        nint end = start + TSize.Value;
        for (int row = 0; row < rows; row += Strip<T>.Count)
        {
            Strip<T> z0 = default,
                z1 = default,
                z2 = default,
                z3 = default,
                centred;
            double* line = tile + row;
            nint f = 0;
            for (; f <= start; f++, line += Stride)
            {
                centred = Centred(line, mean[f]);
                z0.AddProduct(centred, w0[f]);
                if (TSize.Value > 1)
                    z1.AddProduct(centred, w1[f]);
                if (TSize.Value > 2)
                    z2.AddProduct(centred, w2[f]);
                if (TSize.Value > 3)
                    z3.AddProduct(centred, w3[f]);
            }

            // What is left of the block is a triangle: each further feature enters one row of W fewer.
            Strip<T> distance = default;
            if (start > 0)
                distance = Strip<T>.Load(result + row);
            distance.AddProduct(z0, z0);
            if (TSize.Value > 1)
            {
                centred = Centred(line, mean[f]);
                z1.AddProduct(centred, w1[f]);
                if (TSize.Value > 2)
                    z2.AddProduct(centred, w2[f]);
                if (TSize.Value > 3)
                    z3.AddProduct(centred, w3[f]);
                distance.AddProduct(z1, z1);
            }

            if (TSize.Value > 2)
            {
                centred = Centred(line + Stride, mean[f + 1]);
                z2.AddProduct(centred, w2[f + 1]);
                if (TSize.Value > 3)
                    z3.AddProduct(centred, w3[f + 1]);
                distance.AddProduct(z2, z2);
            }

            if (TSize.Value > 3)
            {
                z3.AddProduct(Centred(line + 2 * Stride, mean[f + 2]), w3[f + 2]);
                distance.AddProduct(z3, z3);
            }

            if (end == features)
                distance.StoreLogDensity(logPeak, result + row);
            else
                distance.Store(result + row);
        }
    }

    [MethodImpl(Jit.Hot)]
    private static void DiagonalStrips<TSize>(
        double* line,
        nint features,
        double* mean,
        double* whitening,
        double logPeak,
        double* result
    )
        where TSize : struct, IBlockSize
    {
        Strip<T> d0 = default,
            d1 = default,
            d2 = default,
            d3 = default;
        for (nint f = 0; f < features; f++, line += Stride)
        {
            T centre = T.Broadcast(mean[f]),
                scale = T.Broadcast(whitening[f]);
            d0.AddSquares(line, centre, scale);
            if (TSize.Value > 1)
            {
                d1.AddSquares(line + Strip<T>.Count, centre, scale);
                d2.AddSquares(line + 2 * Strip<T>.Count, centre, scale);
                d3.AddSquares(line + 3 * Strip<T>.Count, centre, scale);
            }
        }

        d0.StoreLogDensity(logPeak, result);
        if (TSize.Value > 1)
        {
            d1.StoreLogDensity(logPeak, result + Strip<T>.Count);
            d2.StoreLogDensity(logPeak, result + 2 * Strip<T>.Count);
            d3.StoreLogDensity(logPeak, result + 3 * Strip<T>.Count);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static Strip<T> Centred(double* line, double mean)
    {
        var strip = Strip<T>.Load(line);
        strip.Subtract(Strip<T>.Broadcast(mean));
        return strip;
    }
}
