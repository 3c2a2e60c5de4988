using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Pins and bounds-checks the arguments, then calls the kernels for one vector of doubles and one of singles.</summary>
internal sealed unsafe class KernelSet<T, TPairs> : KernelSet
    where T : struct, ILanes<T>
    where TPairs : struct, IArithmetic<TPairs>
{
    public override int Width => T.Count;

    [MethodImpl(Jit.Hot)]
    public override void LoadTile(
        ReadOnlySpan<byte> stored,
        bool isSingle,
        int storedLines,
        int[] lines,
        int rows,
        AlignedBuffer tile
    )
    {
        int lineBytes = TileShape.Rows * (isSingle ? sizeof(float) : sizeof(double)),
            tileBytes = storedLines * lineBytes;
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, TileShape.Rows);
        fixed (byte* source = stored[..tileBytes])
        fixed (double* destination = Lines(tile, lines.Length))
        {
            for (int f = 0; f < lines.Length; f++)
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)lines[f], (uint)storedLines);
                byte* from = source + lines[f] * lineBytes;
                double* to = destination + f * TileShape.Stride;
                if (isSingle)
                    LoadKernel<T>.Singles((float*)from, rows, to, from + tileBytes);
                else
                    LoadKernel<T>.Doubles((double*)from, rows, to, from + tileBytes);
            }
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void LogDensity(
        AlignedBuffer tile,
        int rows,
        double[] mean,
        SquareMatrix whitening,
        double logPeak,
        Span<double> result
    ) => LogDensity<T>(tile, rows, mean, whitening, logPeak, result);

    [MethodImpl(Jit.Hot)]
    [SkipLocalsInit]
    public override void LogDensity(AlignedBuffer pairs, int rows, PairedGaussian gaussian, double logPeak, Span<double> result)
    {
        double* closeness = stackalloc double[TileShape.Rows / 2];
        int slots = Pairs.Slots(rows, Strip<TPairs>.Count);
        LogDensity<TPairs>(pairs, slots, gaussian.Mean, gaussian.Whitening, 0, new(closeness, TileShape.Rows / 2));
        fixed (double* output = result[..rows])
        {
            T peak = T.Broadcast(logPeak + gaussian.PeakShift);
            for (nint row = 0; row < rows; row += T.Count)
                T.Store(T.Widen((float*)closeness + row) + peak, output + row);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void LowRankLogDensity(
        AlignedBuffer tile,
        int rows,
        double[] mean,
        double[] whitening,
        double[] projection,
        double logPeak,
        Span<double> scratch,
        Span<double> result
    )
    {
        int features = mean.Length,
            factors = projection.Length / features;
        fixed (
            double* lines = Lines(tile, features),
                centre = mean,
                scales = whitening.AsSpan(0, features),
                matrix = projection,
                spare = scratch[..((features + factors) * TileShape.LongestStrip)],
                output = result[..rows]
        )
        {
            DensityKernel<T>.LowRank(lines, rows, features, centre, scales, matrix, factors, logPeak, spare, output);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void AddProduct(
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        int rows,
        int inner,
        int columns,
        Span<double> result
    )
    {
        fixed (
            double* first = left[..(rows * inner)],
                second = right[..(inner * columns)],
                output = result[..(rows * columns)]
        )
        {
            ProductKernel<T>.AddProduct(first, inner, second, rows, inner, columns, output);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void AddDots(
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        int leftRows,
        int rightRows,
        int columns,
        Span<double> result
    )
    {
        fixed (
            double* first = left[..(leftRows * columns)],
                second = right[..(rightRows * columns)],
                output = result[..(leftRows * rightRows)]
        )
        {
            ProductKernel<T>.AddDots(first, second, leftRows, rightRows, columns, output);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Scatter(
        AlignedBuffer tile,
        int rows,
        double[] mean,
        ReadOnlySpan<double> shares,
        bool diagonal,
        Span<double> moments,
        AlignedBuffer scratch
    ) => Scatter<T>(tile, rows, mean, shares, diagonal, moments, scratch);

    [MethodImpl(Jit.Hot)]
    [SkipLocalsInit]
    public override bool TryScatter(
        AlignedBuffer pairs,
        int rows,
        PairedGaussian gaussian,
        ReadOnlySpan<double> shares,
        bool diagonal,
        Span<double> moments,
        AlignedBuffer scratch
    )
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, TileShape.Rows);
        double* paired = stackalloc double[TileShape.Rows / 2];
        fixed (double* share = shares[..rows])
        {
            if (!Pairs.TryNarrowShares(share, rows, paired))
                return false;
        }

        Scatter<TPairs>(pairs, rows / 2, gaussian.Mean, new(paired, rows / 2), diagonal, moments, scratch);
        return true;
    }

    [MethodImpl(Jit.Hot)]
    public override void CentreRow(
        ReadOnlySpan<double> row,
        double[] mean,
        double share,
        Span<double> centred,
        Span<double> moments
    )
    {
        fixed (
            double* values = row[..mean.Length],
                centre = mean,
                output = centred[..mean.Length],
                sums = moments[..(2 * mean.Length)]
        )
        {
            ScatterKernel<T>.OneRow(values, mean.Length, centre, share, output, sums, sums + mean.Length);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Exponentiate(AlignedBuffer terms, int rows, int components, Span<double> logLargest, Span<double> sums)
    {
        fixed (
            double* lines = Lines(terms, components),
                largest = logLargest[..rows],
                sum = sums[..rows]
        )
        {
            PosteriorKernel<T>.Exponentiate(lines, rows, components, largest, sum);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override double LogDensities(
        ReadOnlySpan<double> logScales,
        ReadOnlySpan<double> sums,
        ReadOnlySpan<double> weights,
        int rows,
        Span<double> result
    )
    {
        fixed (
            double* scale = logScales[..rows],
                sum = sums[..rows],
                weight = weights[..rows],
                output = result[..rows]
        )
        {
            return PosteriorKernel<T>.LogDensities(scale, sum, weight, rows, output);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Divide(ReadOnlySpan<double> numerators, ReadOnlySpan<double> denominators, int rows, Span<double> result)
    {
        fixed (
            double* above = numerators[..rows],
                below = denominators[..rows],
                output = result[..rows]
        )
        {
            PosteriorKernel<T>.Divide(above, below, rows, output);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override double Shares(
        double factor,
        ReadOnlySpan<double> terms,
        ReadOnlySpan<double> scales,
        int rows,
        Span<double> result
    )
    {
        fixed (
            double* term = terms[..rows],
                scale = scales[..rows],
                output = result[..rows]
        )
        {
            return PosteriorKernel<T>.Shares(factor, term, scale, rows, output);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override bool Replace(
        ReadOnlySpan<double> logDensities,
        ReadOnlySpan<double> logScales,
        int rows,
        double oldWeight,
        double newWeight,
        Span<double> terms,
        Span<double> sums
    )
    {
        fixed (
            double* density = logDensities[..rows],
                scale = logScales[..rows],
                term = terms[..rows],
                sum = sums[..rows]
        )
        {
            return CacheKernel<T>.Replace(density, scale, rows, oldWeight, newWeight, term, sum);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Accumulate(double weight, ReadOnlySpan<double> terms, int rows, Span<double> sums)
    {
        fixed (
            double* term = terms[..rows],
                sum = sums[..rows]
        )
        {
            CacheKernel<T>.Accumulate(weight, term, rows, sum);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override bool AreInRange(ReadOnlySpan<double> sums, int rows)
    {
        fixed (double* sum = sums[..rows])
            return CacheKernel<T>.AreInRange(sum, rows);
    }

    [MethodImpl(Jit.Hot)]
    public override void Raise(ReadOnlySpan<double> terms, int rows, Span<double> largest)
    {
        fixed (
            double* term = terms[..rows],
                most = largest[..rows]
        )
        {
            ListKernel<T>.Raise(term, rows, most);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override int Select(
        ReadOnlySpan<double> terms,
        ReadOnlySpan<double> largest,
        double margin,
        int rows,
        Span<int> chosen
    )
    {
        fixed (int* output = chosen[..rows])
        fixed (
            double* term = terms[..rows],
                most = largest[..rows]
        )
        {
            return ListKernel<T>.Select(term, most, margin, rows, output);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void Exponentiate(Span<double> values, int count)
    {
        fixed (double* value = values[..count])
            ListKernel<T>.Exponentiate(value, count);
    }

    [MethodImpl(Jit.Hot)]
    public override void Log(Span<double> values, int rows)
    {
        fixed (double* value = values[..rows])
            PosteriorKernel<T>.Log(value, rows);
    }

    [MethodImpl(Jit.Hot)]
    public override void RowLogTerms(ReadOnlySpan<double> row, ComponentPanels panels, Span<double> scratch, Span<double> result)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(panels.Width, T.Count);
        fixed (
            double* values = row[..panels.FeatureCount],
                panel = panels.Values.Span
        )
        fixed (
            double* centred = scratch[..panels.ScratchLength],
                output = result[..panels.PaddedCount]
        )
        {
            RowKernel<T>.LogTerms(values, panels.FeatureCount, panels.IsDiagonal, panel, panels.PaddedCount, centred, output);
        }
    }

    [MethodImpl(Jit.Hot)]
    public override double RowPosteriors(ReadOnlySpan<double> logTerms, double logLargest, Span<double> result)
    {
        int padded = (logTerms.Length + T.Count - 1) & -T.Count;
        fixed (
            double* terms = logTerms[..padded],
                output = result[..padded]
        )
        {
            return RowKernel<T>.Posteriors(terms, padded, logLargest, output);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void LogDensity<TSlots>(
        AlignedBuffer tile,
        int slots,
        double[] mean,
        SquareMatrix whitening,
        double logPeak,
        Span<double> result
    )
        where TSlots : struct, IArithmetic<TSlots>
    {
        int features = mean.Length;
        bool diagonal = whitening.IsDiagonal;
        fixed (
            double* lines = Lines(tile, features),
                centre = mean,
                factor = whitening.Values.AsSpan(0, diagonal ? features : features * features),
                output = result[..slots]
        )
        {
            if (diagonal)
                DensityKernel<TSlots>.Diagonal(lines, slots, features, centre, factor, logPeak, output);
            else
                DensityKernel<TSlots>.Full(lines, slots, features, centre, factor, logPeak, output);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Scatter<TSlots>(
        AlignedBuffer tile,
        int slots,
        double[] mean,
        ReadOnlySpan<double> shares,
        bool diagonal,
        Span<double> moments,
        AlignedBuffer scratch
    )
        where TSlots : struct, IArithmetic<TSlots>
    {
        int features = mean.Length;
        fixed (
            double* lines = Lines(tile, features),
                centre = mean,
                share = shares[..slots],
                sums = moments[..(features + (diagonal ? features : features * features))],
                spare = Lines(scratch, diagonal ? 0 : features + 4)
        )
        {
            if (diagonal)
                ScatterKernel<TSlots>.Diagonal(lines, slots, features, centre, share, sums, sums + features);
            else
                ScatterKernel<TSlots>.Full(lines, slots, features, centre, share, sums, sums + features, spare);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static Span<double> Lines(AlignedBuffer buffer, int count) => buffer.Span[..(count * TileShape.Stride)];
}
