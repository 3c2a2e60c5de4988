using System.Runtime.Intrinsics;

namespace MLNet.Mixtures.Numerics;

/// <summary>
/// The safe entry to the kernels at one vector width. Every span is checked against the extent that the kernel touches.
/// Row counts are padded by <see cref="TileShape.Pad"/>; a "line" holds one value for each row.
/// </summary>
internal abstract class KernelSet
{
    /// <summary>The widest vectors that this machine runs at full speed.</summary>
    public static KernelSet Best { get; } =
        Vector512.IsHardwareAccelerated ? new KernelSet<Lanes512, Pairs512>()
        : Vector256.IsHardwareAccelerated ? new KernelSet<Lanes256, Pairs256>()
        : Vector128.IsHardwareAccelerated ? new KernelSet<Lanes128, Pairs128>()
        : new KernelSet<Lanes64, Pairs128>();

    /// <summary>The number of doubles in a vector.</summary>
    public abstract int Width { get; }

    /// <summary>The kernels for 1, 2, 4 or 8 doubles. The runtime emulates a width that the machine lacks.</summary>
    public static KernelSet OfWidth(int width) =>
        width switch
        {
            8 => new KernelSet<Lanes512, Pairs512>(),
            4 => new KernelSet<Lanes256, Pairs256>(),
            2 => new KernelSet<Lanes128, Pairs128>(),
            1 => new KernelSet<Lanes64, Pairs128>(),
            _ => throw new ArgumentOutOfRangeException(nameof(width)),
        };

    /// <summary>Copies the given lines of a stored tile, of singles or of doubles, to a tile of doubles.</summary>
    public abstract void LoadTile(
        ReadOnlySpan<byte> stored,
        bool isSingle,
        int storedLines,
        int[] lines,
        int rows,
        AlignedBuffer tile
    );

    /// <summary>See <see cref="DensityKernel{T}"/>.</summary>
    public abstract void LogDensity(
        AlignedBuffer tile,
        int rows,
        double[] mean,
        SquareMatrix whitening,
        double logPeak,
        Span<double> result
    );

    /// <summary>The same in single precision, on a tile of <see cref="Pairs"/>. The result is doubles.</summary>
    public abstract void LogDensity(AlignedBuffer pairs, int rows, PairedGaussian gaussian, double logPeak, Span<double> result);

    /// <inheritdoc cref="DensityKernel{T}.LowRank"/>
    public abstract void LowRankLogDensity(
        AlignedBuffer tile,
        int rows,
        double[] mean,
        double[] whitening,
        double[] projection,
        double logPeak,
        Span<double> scratch,
        Span<double> result
    );

    /// <inheritdoc cref="ProductKernel{T}.AddProduct"/>
    public abstract void AddProduct(
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        int rows,
        int inner,
        int columns,
        Span<double> result
    );

    /// <summary>result (leftRows × rightRows) += left × rightᵀ, where both have so many columns.</summary>
    public abstract void AddDots(
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right,
        int leftRows,
        int rightRows,
        int columns,
        Span<double> result
    );

    /// <summary>
    /// See <see cref="ScatterKernel{T}"/>. <paramref name="moments"/> holds the d sums, then the scatter: its diagonal,
    /// or d² entries.
    /// </summary>
    public abstract void Scatter(
        AlignedBuffer tile,
        int rows,
        double[] mean,
        ReadOnlySpan<double> shares,
        bool diagonal,
        Span<double> moments,
        AlignedBuffer scratch
    );

    /// <summary>
    /// The same in single precision, on a tile of <see cref="Pairs"/>. The shares and moments are doubles. It returns false,
    /// and adds nothing, if the shares are out of range.
    /// </summary>
    public abstract bool TryScatter(
        AlignedBuffer pairs,
        int rows,
        PairedGaussian gaussian,
        ReadOnlySpan<double> shares,
        bool diagonal,
        Span<double> moments,
        AlignedBuffer scratch
    );

    /// <summary>Writes row − mean, and adds a share of that to d sums and of its squares to the d after them.</summary>
    public abstract void CentreRow(
        ReadOnlySpan<double> row,
        double[] mean,
        double share,
        Span<double> centred,
        Span<double> moments
    );

    /// <inheritdoc cref="PosteriorKernel{T}.Exponentiate"/>
    public abstract void Exponentiate(AlignedBuffer terms, int rows, int components, Span<double> logLargest, Span<double> sums);

    /// <inheritdoc cref="PosteriorKernel{T}.LogDensities"/>
    public abstract double LogDensities(
        ReadOnlySpan<double> logScales,
        ReadOnlySpan<double> sums,
        ReadOnlySpan<double> weights,
        int rows,
        Span<double> result
    );

    /// <inheritdoc cref="PosteriorKernel{T}.Divide"/>
    public abstract void Divide(
        ReadOnlySpan<double> numerators,
        ReadOnlySpan<double> denominators,
        int rows,
        Span<double> result
    );

    /// <inheritdoc cref="PosteriorKernel{T}.Shares"/>
    public abstract double Shares(
        double factor,
        ReadOnlySpan<double> terms,
        ReadOnlySpan<double> scales,
        int rows,
        Span<double> result
    );

    /// <inheritdoc cref="CacheKernel{T}.Replace"/>
    public abstract bool Replace(
        ReadOnlySpan<double> logDensities,
        ReadOnlySpan<double> logScales,
        int rows,
        double oldWeight,
        double newWeight,
        Span<double> terms,
        Span<double> sums
    );

    /// <inheritdoc cref="CacheKernel{T}.Accumulate"/>
    public abstract void Accumulate(double weight, ReadOnlySpan<double> terms, int rows, Span<double> sums);

    /// <summary>Whether every cached sum is far from both overflow and underflow.</summary>
    public abstract bool AreInRange(ReadOnlySpan<double> sums, int rows);

    /// <inheritdoc cref="ListKernel{T}.Raise"/>
    public abstract void Raise(ReadOnlySpan<double> terms, int rows, Span<double> largest);

    /// <inheritdoc cref="ListKernel{T}.Select"/>
    public abstract int Select(
        ReadOnlySpan<double> terms,
        ReadOnlySpan<double> largest,
        double margin,
        int rows,
        Span<int> chosen
    );

    /// <inheritdoc cref="ListKernel{T}.Exponentiate"/>
    public abstract void Exponentiate(Span<double> values, int count);

    /// <inheritdoc cref="PosteriorKernel{T}.Log"/>
    public abstract void Log(Span<double> values, int rows);

    /// <inheritdoc cref="RowKernel{T}.LogTerms"/>
    public abstract void RowLogTerms(ReadOnlySpan<double> row, ComponentPanels panels, Span<double> scratch, Span<double> result);

    /// <inheritdoc cref="RowKernel{T}.Posteriors"/>
    public abstract double RowPosteriors(ReadOnlySpan<double> logTerms, double logLargest, Span<double> result);
}
