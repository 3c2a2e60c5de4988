using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>A factor analyser: a Gaussian whose covariance is a few factors and a diagonal noise.</summary>
/// <remarks>Its own sums are the diagonal ones, and then the <see cref="Sketch"/> Σ t (P c) cᵀ, with a row for each factor.</remarks>
internal sealed class FactorGaussian(double[] mean, FactorCovariance covariance) : Gaussian(mean)
{
    /// <summary>A share this far below the largest in its tile is lost in rounding. Among many features most are.</summary>
    private const double Negligible = 1e-17;

    public FactorCovariance Covariance { get; } = covariance;

    public override FactorCovariance Factors => Covariance;

    public override double LogPeak => Covariance.LogPeak;

    public override int FlooredDirections => Covariance.Noise.FlooredDirections;

    /// <summary>Each feature's log-deviation, and its variance over its noise.</summary>
    public override double TermSize => Noise.Select((noise, f) => Math.Abs(Math.Log(noise)) / 2 + Variance(f) / noise).Sum();

    public override double[] Precisions => Covariance.Precisions;

    public override int CoordinateCount => (2 + Covariance.Factors) * FeatureCount;

    private double[] Noise => Covariance.Noise.Matrix.Values;

    /// <summary>With fewer features than factors, the covariance is smaller as a matrix.</summary>
    public static Gaussian Smallest(double[] mean, FactorCovariance covariance) =>
        covariance.Factors <= mean.Length
            ? new FactorGaussian(mean, covariance)
            : new MatrixGaussian(mean, CovarianceMatrix.Create(covariance.ToMatrix(diagonal: false)));

    public override bool IsSameAs(Density other) =>
        other is FactorGaussian alike && HasMeanOf(alike) && Covariance.IsSameAs(alike.Covariance);

    public override bool HasFormOf(Density other) =>
        other is FactorGaussian alike && alike.Covariance.Factors == Covariance.Factors;

    public override Gaussian WithMean(double[] mean) => new FactorGaussian(mean, Covariance);

    public override Gaussian Floored(int directions) =>
        new FactorGaussian(Mean, new(Covariance.Loadings, Covariance.Noise.Floored(directions)));

    public override double Variance(int feature) => Covariance.Variances[feature];

    public override SquareMatrix Spread(bool diagonal) => Covariance.ToMatrix(diagonal);

    public override double[] Whiten(ReadOnlySpan<double> v) => Covariance.Whiten(WideMatrix.OfRow(v)).Values;

    public override double[] Colour(ReadOnlySpan<double> v) => Covariance.Colour(WideMatrix.OfRow(v)).Values;

    public override void Solve(ReadOnlySpan<double> v, Span<double> result)
    {
        TensorPrimitives.Divide(v, Noise, result);
        for (int k = 0; k < Covariance.Factors; k++)
            Vectors.AddScaled(result, -Vectors.Dot(v, Covariance.Projection.Row(k)), Covariance.Projection.Row(k));
    }

    public override Gaussian Marginal(int[] features) =>
        Smallest(
            Array.ConvertAll(features, f => Mean[f]),
            new(Covariance.Loadings.SelectColumns(features), CovarianceMatrix.Create(Covariance.Noise.Matrix.Select(features)))
        );

    public override Conditioner Given(int[] missing, GaussianBuffers buffers) => new FactorConditioner(this, missing);

    public override double CostOf(SquareMatrix noise) => Covariance.TraceOfRatio(noise) / 2;

    public override int SumCount(ScatterKind kind) =>
        base.SumCount(kind) + (kind == ScatterKind.Own ? Covariance.Loadings.Values.Length : 0);

    public override void Gather(TileWorkspace workspace, ReadOnlySpan<double> shares, ScatterKind kind, Span<double> sums)
    {
        if (kind != ScatterKind.Own)
        {
            base.Gather(workspace, shares, kind, sums);
            return;
        }

        foreach (var run in workspace.Tile.MissingRuns)
        {
            if (run.Total(shares) is > 0 and double share)
            {
                var conditioner = (FactorConditioner)Complete(workspace, run);
                conditioner.AddUncertainty(share, diagonal: true, sums[FeatureCount..]);
                conditioner.AddToSketch(share, SketchIn(sums));
            }
        }

        GatherWhole(workspace, shares[..workspace.Tile.Count], sums);
    }

    public override Moments MomentsOf(double support, ScatterKind kind, ReadOnlySpan<double> sums)
    {
        if (kind != ScatterKind.Own)
            return base.MomentsOf(support, kind, sums);

        var diagonal = (MatrixMoments)base.MomentsOf(support, ScatterKind.Diagonal, sums[..(2 * FeatureCount)]);
        WideMatrix shift = 1 / support * WideMatrix.OfRow(sums[..FeatureCount]),
            product = 1 / support * new WideMatrix(Covariance.Factors, FeatureCount, [.. sums[(2 * FeatureCount)..]]);
        return FactorMoments.Of(
            support,
            diagonal.Mean,
            diagonal.Variances,
            product.Plus(-1, Covariance.Projection.Dots(shift) * shift),
            Covariance
        );
    }

    public override void AddNoise(SquareMatrix noise, double weight, ScatterKind kind, Span<double> sums)
    {
        base.AddNoise(noise, weight, kind, sums);
        if (kind == ScatterKind.Own)
            Vectors.AddScaled(SketchIn(sums), weight, (Covariance.Projection * noise).Values);
    }

    /// <summary>The whitened shifts of the mean and of each factor, and then the log ratios of the noise.</summary>
    public override void MoveTo(Density other, double scale, Span<double> move)
    {
        var to = (FactorGaussian)other;
        double[] shifts = Covariance.Whiten(to.MeanAndLoadings().Plus(-1, MeanAndLoadings())).Values;
        TensorPrimitives.Multiply(shifts, scale, move);
        for (int f = 0; f < FeatureCount; f++)
            move[shifts.Length + f] = scale * Math.Log(to.Noise[f] / Noise[f]) / Math.Sqrt(2);
    }

    public override Moments Follow(ReadOnlySpan<double> move, double scale, double support)
    {
        WideMatrix here = MeanAndLoadings();
        double[] to = here.Plus(scale, Covariance.Colour(here with { Values = [.. move[..here.Values.Length]] })).Values,
            noise = new double[FeatureCount];
        for (int f = 0; f < noise.Length; f++)
            noise[f] = Noise[f] * Math.Exp(scale * move[to.Length + f] * Math.Sqrt(2));
        var covariance = new FactorCovariance(
            Covariance.Loadings with
            {
                Values = to[FeatureCount..],
            },
            CovarianceMatrix.Create(SquareMatrix.OfDiagonal(noise))
        );
        return FactorMoments.Of(support, to[..FeatureCount], covariance);
    }

    public override double[][] Parameters() => [Mean, Noise, Covariance.Loadings.Values];

    public override bool IsDiagonal(ScatterKind kind) => kind != ScatterKind.Full;

    public override void WholeLogDensities(TileWorkspace workspace, double logPeak, Span<double> result) =>
        workspace.Kernels.LowRankLogDensity(
            workspace.Tile.Values,
            workspace.Tile.PaddedCount,
            Mean,
            Covariance.Noise.Whitening.Values,
            Covariance.Projection.Values,
            logPeak,
            workspace.Tool<GaussianBuffers>().Flat((FeatureCount + Covariance.Factors) * TileShape.LongestStrip),
            result
        );

    private WideMatrix MeanAndLoadings() => WideMatrix.OfRow(Mean).Above(Covariance.Loadings);

    private Span<double> SketchIn(Span<double> sums) => sums[(2 * FeatureCount)..];

    /// <summary>The few rows that count are copied out side by side, so that the lanes can run across features.</summary>
    [MethodImpl(Jit.Hot)]
    private void GatherWhole(TileWorkspace workspace, ReadOnlySpan<double> shares, Span<double> sums)
    {
        Span<int> chosen = stackalloc int[shares.Length];
        var (features, factors, count, least) = (
            FeatureCount,
            Covariance.Factors,
            0,
            Negligible * shares[Vectors.IndexOfMax(shares)]
        );
        for (int row = 0; row < shares.Length; row++)
        {
            if (shares[row] > least)
                chosen[count++] = row;
        }

        Span<double> scratch = workspace.Tool<GaussianBuffers>().Flat((features + factors) * TileShape.Rows),
            centred = scratch[..(count * features)],
            scores = scratch.Slice(centred.Length, factors * count);
        for (int i = 0; i < count; i++)
            workspace.Kernels.CentreRow(workspace.Tile.Row(chosen[i]), Mean, shares[chosen[i]], centred[(i * features)..], sums);

        scores.Clear();
        workspace.Kernels.AddDots(Covariance.Projection.Values, centred, factors, count, features, scores);
        for (int k = 0; k < factors; k++)
        {
            for (int i = 0; i < count; i++)
                scores[k * count + i] *= shares[chosen[i]];
        }

        workspace.Kernels.AddProduct(scores, centred, factors, count, features, SketchIn(sums));
    }
}
