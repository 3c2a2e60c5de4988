using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>A Gaussian whose covariance is stored as a matrix, diagonal or full.</summary>
internal sealed class MatrixGaussian(double[] mean, CovarianceMatrix covariance) : Gaussian(mean)
{
    private StrongBox<PairedGaussian?>? _paired;

    public CovarianceMatrix Covariance { get; } = covariance;

    public override CovarianceMatrix Matrix => Covariance;

    public override double LogPeak => Covariance.LogPeak;

    public override int FlooredDirections => Covariance.FlooredDirections;

    /// <summary>Each feature's log-deviation, and its variance over the part that the features before it leave.</summary>
    public override double TermSize
    {
        get
        {
            double size = 0;
            for (int f = 0; f < FeatureCount; f++)
            {
                double left = Covariance.Root[f, f];
                size += Math.Abs(Math.Log(left)) + Variance(f) / left / left;
            }

            return size;
        }
    }

    public override double[] Precisions => field ??= Covariance.Precision.Diagonal();

    public override int CoordinateCount => 2 * FeatureCount + (Covariance.IsDiagonal ? 0 : FeatureCount * (FeatureCount - 1) / 2);

    /// <summary>Made on first use; threads that race make the same.</summary>
    private PairedGaussian? Paired =>
        (_paired ??= new(PairedGaussian.TryCreate(Mean, Covariance.Matrix, Covariance.Whitening))).Value;

    public override bool IsSameAs(Density other) =>
        other is MatrixGaussian alike
        && HasMeanOf(alike)
        && (Covariance == alike.Covariance || Covariance.Matrix.Values.AsSpan().SequenceEqual(alike.Covariance.Matrix.Values));

    public override bool HasFormOf(Density other) =>
        other is MatrixGaussian alike && alike.Covariance.IsDiagonal == Covariance.IsDiagonal;

    public override MatrixGaussian WithMean(double[] mean) => new(mean, Covariance);

    public override Gaussian Floored(int directions) => new MatrixGaussian(Mean, Covariance.Floored(directions));

    public override double Variance(int feature) => Covariance.Matrix[feature, feature];

    public override SquareMatrix Spread(bool diagonal) =>
        diagonal == Covariance.IsDiagonal ? Covariance.Matrix : Covariance.Matrix.Copy(diagonal);

    public override double[] Whiten(ReadOnlySpan<double> v) => Covariance.Whitening.Times(v);

    /// <summary>The search asks this of every pair of components, so the diagonal case allocates nothing.</summary>
    [MethodImpl(Jit.Hot)]
    public override double DistanceSquared(ReadOnlySpan<double> point)
    {
        if (!Covariance.IsDiagonal)
            return base.DistanceSquared(point);

        double[] whitening = Covariance.Whitening.Values,
            mean = Mean;
        double total = 0;
        for (int f = 0; f < mean.Length; f++)
        {
            double whitened = whitening[f] * (point[f] - mean[f]);
            total += whitened * whitened;
        }

        return total;
    }

    public override double[] Colour(ReadOnlySpan<double> v) => Covariance.Root.Times(v);

    [MethodImpl(Jit.Hot)]
    public override void Solve(ReadOnlySpan<double> v, Span<double> result)
    {
        SquareMatrix precision = Covariance.Precision;
        for (int f = 0; f < v.Length; f++)
            result[f] = precision.IsDiagonal ? precision.Values[f] * v[f] : Vectors.Dot(precision.Row(f), v);
    }

    public override Gaussian Marginal(int[] features) =>
        new MatrixGaussian(Array.ConvertAll(features, f => Mean[f]), CovarianceMatrix.Create(Covariance.Matrix.Select(features)));

    public override Conditioner Given(int[] missing, GaussianBuffers buffers) => buffers.MatrixConditioner.Prepare(this, missing);

    public override void GatherFilled(TileWorkspace workspace, ReadOnlySpan<double> shares, ScatterKind kind, Span<double> sums)
    {
        var (tile, diagonal) = (workspace.Tile, IsDiagonal(kind));
        AlignedBuffer scratch = workspace.Tool<GaussianBuffers>().Lines(diagonal ? 0 : FeatureCount + 4);
        if (
            tile.Singles is not { } singles
            || Paired is not { } paired
            || !workspace.Kernels.TryScatter(singles, tile.PaddedCount, paired, shares, diagonal, sums, scratch)
        )
        {
            base.GatherFilled(workspace, shares, kind, sums);
        }
    }

    public override double CostOf(SquareMatrix noise) => Covariance.TraceOfRatio(noise) / 2;

    /// <summary>The whitened shift of the mean, and the whitened Cholesky factor with its diagonal in logs.</summary>
    [MethodImpl(Jit.Hot)]
    public override void MoveTo(Density other, double scale, Span<double> move)
    {
        var to = (MatrixGaussian)other;
        SquareMatrix ratio = Covariance.Whitening.Times(to.Covariance.Root);
        double[] shift = Whiten(Vectors.Difference(to.Mean, Mean));
        for (int a = 0, i = 0; a < shift.Length; a++)
        {
            move[i++] = scale * shift[a];
            move[i++] = scale * Math.Sqrt(2) * Math.Log(ratio[a, a]);
            for (int b = 0; b < a && !ratio.IsDiagonal; b++)
                move[i++] = scale * ratio[a, b];
        }
    }

    [MethodImpl(Jit.Hot)]
    public override Moments Follow(ReadOnlySpan<double> move, double scale, double support)
    {
        var (shift, ratio) = (new double[FeatureCount], SquareMatrix.Zero(FeatureCount, Covariance.IsDiagonal));
        for (int a = 0, i = 0; a < shift.Length; a++)
        {
            shift[a] = scale * move[i++];
            ratio[a, a] = Math.Exp(scale * move[i++] / Math.Sqrt(2));
            for (int b = 0; b < a && !ratio.IsDiagonal; b++)
                ratio[a, b] = scale * move[i++];
        }

        return new MatrixMoments(
            support,
            Vectors.Offset(Mean, 1, Colour(shift)),
            Covariance.Root.Times(ratio).TimesOwnTranspose()
        );
    }

    public override double[][] Parameters() => [Mean, Covariance.Matrix.Values];

    public override bool IsDiagonal(ScatterKind kind) =>
        kind == ScatterKind.Own ? Covariance.IsDiagonal : kind == ScatterKind.Diagonal;

    public override void WholeLogDensities(TileWorkspace workspace, double logPeak, Span<double> result)
    {
        Tile tile = workspace.Tile;
        if (tile.Singles is { } singles && Paired is { } paired)
            workspace.Kernels.LogDensity(singles, tile.PaddedCount, paired, logPeak, result);
        else
            workspace.Kernels.LogDensity(tile.Values, tile.PaddedCount, Mean, Covariance.Whitening, logPeak, result);
    }
}
