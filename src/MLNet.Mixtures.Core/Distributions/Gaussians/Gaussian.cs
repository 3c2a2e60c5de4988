using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A normal distribution, whatever the form of its covariance Σ. A row's missing values are filled with their conditional means,
/// so that it goes through the same kernels as a whole one. Its arrays are never written to.
/// </summary>
/// <remarks>With c = y − μ and t a row's share, the sums are Σ t c and then Σ t c cᵀ: its diagonal, or the lower triangle of d × d entries.</remarks>
internal abstract class Gaussian(double[] mean) : JointDensity
{
    public double[] Mean { get; } = mean;

    public sealed override int FeatureCount => Mean.Length;

    public sealed override Gaussian Core => this;

    /// <summary>Σ; null for a factor analyser.</summary>
    public virtual CovarianceMatrix? Matrix => null;

    /// <summary>Σ of a factor analyser; otherwise null.</summary>
    public virtual FactorCovariance? Factors => null;

    public static Gaussian Of(double[] mean, CovarianceMatrix covariance) => new MatrixGaussian(mean, covariance);

    public static Gaussian Of(double[] mean, FactorCovariance covariance) => new FactorGaussian(mean, covariance);

    /// <summary>The inverse of <see cref="Parameters"/>, for arrays that need no checks. They are taken over.</summary>
    /// <param name="arrays">The parameters.</param>
    /// <param name="known">A Gaussian whose factorisation is reused if it has the same covariance.</param>
    public static Gaussian FromParameters(double[][] arrays, Gaussian? known)
    {
        double[] mean = arrays[0];
        bool same =
            known?.FeatureCount == mean.Length
            && known.Parameters() is var theirs
            && theirs.Length == arrays.Length
            && arrays.Zip(theirs).Skip(1).All(pair => pair.First.AsSpan().SequenceEqual(pair.Second));
        if (same)
            return known!.WithMean(mean);

        var matrix = CovarianceMatrix.Create(SquareMatrix.Of(mean.Length, diagonal: arrays[1].Length == mean.Length, arrays[1]));
        return arrays is [_, _, var loadings]
            ? Of(mean, new FactorCovariance(new(loadings.Length / mean.Length, mean.Length, loadings), matrix))
            : Of(mean, matrix);
    }

    /// <summary>The mean, the d or d² values of the covariance or noise, and any loadings factor by factor.</summary>
    public abstract double[][] Parameters();

    /// <summary>The same covariance about another mean.</summary>
    public abstract Gaussian WithMean(double[] mean);

    /// <summary>The same distribution, with another count of <see cref="Density.FlooredDirections"/>.</summary>
    public abstract Gaussian Floored(int directions);

    /// <summary>Σ, or its diagonal. It must not be written to.</summary>
    public abstract SquareMatrix Spread(bool diagonal);

    /// <summary>R⁻¹ v for a root with R Rᵀ = Σ, which takes y − μ to standard normal coordinates.</summary>
    public abstract double[] Whiten(ReadOnlySpan<double> v);

    /// <summary>R v: the inverse of <see cref="Whiten"/>.</summary>
    public abstract double[] Colour(ReadOnlySpan<double> v);

    /// <summary>Writes Σ⁻¹ v.</summary>
    public abstract void Solve(ReadOnlySpan<double> v, Span<double> result);

    /// <summary>The distribution of the given features alone.</summary>
    public abstract Gaussian Marginal(int[] features);

    /// <summary>The distribution of the missing features given the rest, valid until the buffers are next used.</summary>
    public abstract Conditioner Given(int[] missing, GaussianBuffers buffers);

    /// <summary>Whether a pass gathers only the diagonal of the scatter.</summary>
    public abstract bool IsDiagonal(ScatterKind kind);

    /// <summary>The squared Mahalanobis distance of a point from the mean.</summary>
    public virtual double DistanceSquared(ReadOnlySpan<double> point)
    {
        double[] whitened = Whiten(Vectors.Difference(point, Mean));
        return Vectors.Dot(whitened, whitened);
    }

    public sealed override double DistanceSquaredTo(Density other) => DistanceSquared(other.Core!.Mean);

    public sealed override Univariate Marginal(int feature) => new UnivariateNormal(Mean[feature], Math.Sqrt(Variance(feature)));

    public sealed override Univariate Conditional(double mean, double deviation, int observed) =>
        new UnivariateNormal(mean, deviation);

    public sealed override double[] Sample(Random random) => Sample(random, stretch: 1);

    /// <summary>A draw whose offset from the mean is multiplied by a factor.</summary>
    public double[] Sample(Random random, double stretch) =>
        Vectors.Offset(Mean, stretch, Colour(Array.ConvertAll(Mean, _ => Normal.Sample(random, 0, 1))));

    public sealed override void AddLogDensities(GaussianScorer cores, Span<double> terms) =>
        Vectors.AddScaled(terms, 1, cores.LogTerms);

    public sealed override OnnxValue ExportFalloff(OnnxValue distances, OnnxValue observed) => distances * -0.5;

    public sealed override void LogDensities(TileWorkspace workspace, double logPeak, Span<double> result)
    {
        ReadOnlySpan<double> logVolumes = Fill(workspace);
        WholeLogDensities(workspace, logPeak, result);
        if (!logVolumes.IsEmpty)
            workspace.Kernels.Accumulate(1, logVolumes, workspace.Tile.PaddedCount, result);
    }

    public sealed override void Closeness(TileWorkspace workspace, Span<double> result)
    {
        Fill(workspace);
        WholeLogDensities(workspace, 0, result);
    }

    public override int SumCount(ScatterKind kind) =>
        kind == ScatterKind.None ? 0
        : IsDiagonal(kind) ? 2 * FeatureCount
        : checked(FeatureCount + FeatureCount * FeatureCount);

    public override void Gather(TileWorkspace workspace, ReadOnlySpan<double> shares, ScatterKind kind, Span<double> sums)
    {
        FillAndAddUncertainty(workspace, shares, kind, sums);
        GatherFilled(workspace, shares, kind, sums);
    }

    /// <summary>
    /// Fills the tile's missing values, and returns what each row's log peak gains by them; nothing if it has none.
    /// </summary>
    public ReadOnlySpan<double> Fill(TileWorkspace workspace)
    {
        if (workspace.Tile.MissingRuns.Count == 0)
            return [];

        Span<double> logVolumes = workspace.Tool<GaussianBuffers>().LogVolumes;
        logVolumes.Clear();
        foreach (var run in workspace.Tile.MissingRuns)
            logVolumes.Slice(run.Start, run.Count).Fill(Complete(workspace, run).LogVolume);
        return logVolumes;
    }

    /// <summary>A missing value enters the scatter by its conditional mean, and by its conditional covariance besides.</summary>
    public void FillAndAddUncertainty(TileWorkspace workspace, ReadOnlySpan<double> shares, ScatterKind kind, Span<double> sums)
    {
        foreach (var run in workspace.Tile.MissingRuns)
            Complete(workspace, run).AddUncertainty(run.Total(shares), IsDiagonal(kind), sums[FeatureCount..]);
    }

    /// <summary>Adds the tile's rows as they stand: any missing values must have been filled for this density.</summary>
    public virtual void GatherFilled(TileWorkspace workspace, ReadOnlySpan<double> shares, ScatterKind kind, Span<double> sums)
    {
        var (tile, diagonal) = (workspace.Tile, IsDiagonal(kind));
        AlignedBuffer scratch = workspace.Tool<GaussianBuffers>().Lines(diagonal ? 0 : FeatureCount + 4);
        workspace.Kernels.Scatter(tile.Values, tile.PaddedCount, Mean, shares, diagonal, sums, scratch);
    }

    [MethodImpl(Jit.Hot)]
    public override Moments MomentsOf(double support, ScatterKind kind, ReadOnlySpan<double> sums)
    {
        var shift = new double[FeatureCount];
        var spread = SquareMatrix.Of(shift.Length, IsDiagonal(kind), [.. sums[shift.Length..]]);
        for (int a = 0; a < shift.Length; a++)
        {
            shift[a] = sums[a] / support;
            for (int b = spread.IsDiagonal ? a : 0; b <= a; b++)
                spread[a, b] = spread[b, a] = spread[a, b] / support - shift[a] * shift[b];
        }

        return new MatrixMoments(support, Vectors.Offset(Mean, 1, shift), spread);
    }

    [MethodImpl(Jit.Hot)]
    public override void AddNoise(SquareMatrix noise, double weight, ScatterKind kind, Span<double> sums)
    {
        Span<double> scatter = sums.Slice(FeatureCount, IsDiagonal(kind) ? FeatureCount : FeatureCount * FeatureCount);
        if (scatter.Length == noise.Values.Length)
        {
            Vectors.AddScaled(scatter, weight, noise.Values);
            return;
        }

        for (int f = 0, step = IsDiagonal(kind) ? 1 : FeatureCount + 1; f < FeatureCount; f++)
            scatter[f * step] += weight * noise[f, f];
    }

    /// <summary>The kernel on the tile as it stands: any missing values must have been filled for this density.</summary>
    public abstract void WholeLogDensities(TileWorkspace workspace, double logPeak, Span<double> result);

    protected bool HasMeanOf(Gaussian other) => Mean == other.Mean || Mean.AsSpan().SequenceEqual(other.Mean);

    /// <summary>Fills the missing values of some rows of the tile.</summary>
    protected Conditioner Complete(TileWorkspace workspace, MissingRun run)
    {
        Conditioner conditioner = Given(run.Missing, workspace.Tool<GaussianBuffers>());
        conditioner.Complete(workspace.Tile.Values.Span[run.Start..], TileShape.Stride, run.Count);
        return conditioner;
    }
}
