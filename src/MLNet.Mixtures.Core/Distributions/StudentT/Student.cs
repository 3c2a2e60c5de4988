using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// Student's t: a Gaussian whose covariance is divided, for each row, by a hidden u from a gamma distribution of mean 1.
/// A row at squared distance δ with d features observed has an expected u of (ν + d) / (ν + δ), and counts by that.
/// </summary>
/// <remarks>With t a row's share, the sums are the Gaussian's with shares t u, then Σ t u, and then Σ t E[log u − u].</remarks>
/// <param name="core">Its centre and scale matrix.</param>
/// <param name="freedom">ν.</param>
internal sealed class Student(MatrixGaussian core, double freedom) : Density
{
    /// <summary>The least is Cauchy's distribution. Beyond the most, millions of rows hardly tell it from a Gaussian.</summary>
    public const double LeastFreedom = 1,
        MostFreedom = 200;

    /// <summary>The root of the Fisher information of log ν when u is known, which hardly depends on ν.</summary>
    private const double FreedomScale = 0.75;

    public MatrixGaussian Core { get; } = core;

    public double Freedom { get; } = freedom;

    public override int FeatureCount => Core.FeatureCount;

    public override double LogPeak { get; } = core.LogPeak + PeakRatio(freedom, core.FeatureCount);

    public override int FlooredDirections => Core.FlooredDirections;

    public override double TermSize => Core.TermSize + Freedom;

    public override double[] Precisions => Core.Precisions;

    public override int CoordinateCount => Core.CoordinateCount + 1;

    /// <summary>What rows with gaps need, by the number of features that they have. Threads that race make the same.</summary>
    private (double PeakRatio, double MeanLog)[] ByObserved =>
        field ??= [.. Enumerable.Range(0, FeatureCount + 1).Select(count => (PeakRatio(Freedom, count), MeanLogAtCentre(count)))];

    /// <summary>The mean of log u − u.</summary>
    public static double MeanTail(double freedom) => SpecialFunctions.DiGamma(freedom / 2) - Math.Log(freedom / 2) - 1;

    public override bool IsSameAs(Density other) =>
        other is Student alike && alike.Freedom == Freedom && Core.IsSameAs(alike.Core);

    public override bool HasFormOf(Density other) => other is Student alike && Core.HasFormOf(alike.Core);

    /// <summary>The scale matrix's, which exists however heavy the tails are.</summary>
    public override double Variance(int feature) => Core.Variance(feature);

    public override double DistanceSquaredTo(Density other) => Core.DistanceSquaredTo(((Student)other).Core);

    /// <summary>The log-density at a squared distance over so many features, less the core's log peak over them.</summary>
    public double LogFalloff(double distanceSquared, int observed) =>
        (observed == FeatureCount ? LogPeak - Core.LogPeak : PeakRatio(Freedom, observed))
        - (Freedom + observed) / 2 * Math.Log(1 + distanceSquared / Freedom);

    [MethodImpl(Jit.Hot)]
    public override void LogDensities(TileWorkspace workspace, double logPeak, Span<double> result)
    {
        ReadOnlySpan<double> logVolumes = Core.Fill(workspace);
        Span<double> logs = Stretches(workspace);
        workspace.Kernels.Log(logs, logs.Length);
        result[..logs.Length].Fill(logPeak);
        Vectors.AddScaled(result[..logs.Length], -(Freedom + FeatureCount) / 2, logs);
        foreach (var run in workspace.Tile.Gaps)
        {
            double shift =
                logVolumes[run.Start] + ByObserved[FeatureCount - run.Missing.Length].PeakRatio - (LogPeak - Core.LogPeak);
            for (int row = run.Start; row < run.Start + run.Count; row++)
                result[row] += shift + run.Missing.Length * logs[row] / 2;
        }
    }

    public override void Closeness(TileWorkspace workspace, Span<double> result) => Core.Closeness(workspace, result);

    public override int SumCount(ScatterKind kind) => kind == ScatterKind.None ? 0 : Core.SumCount(kind) + 2;

    [MethodImpl(Jit.Hot)]
    public override void Gather(TileWorkspace workspace, ReadOnlySpan<double> shares, ScatterKind kind, Span<double> sums)
    {
        // A gap's covariance is divided by u, so it counts by t and not by t u.
        Core.FillAndAddUncertainty(workspace, shares, kind, sums);
        Span<double> stretches = Stretches(workspace),
            weighted = workspace.Tool<Lines>().Buffer.Line(1)[..stretches.Length];
        shares = shares[..stretches.Length];
        workspace.Kernels.Divide(shares, stretches, shares.Length, weighted);
        workspace.Kernels.Log(stretches, stretches.Length);
        double tail = Total(shares) * MeanLogAtCentre(FeatureCount) - Vectors.Dot(shares, stretches);
        foreach (ref Vector<double> each in MemoryMarshal.Cast<double, Vector<double>>(weighted))
            each *= 1 + FeatureCount / Freedom;

        foreach (var run in workspace.Tile.Gaps)
        {
            int observed = FeatureCount - run.Missing.Length;
            foreach (ref double each in weighted.Slice(run.Start, run.Count))
                each *= (Freedom + observed) / (Freedom + FeatureCount);
            tail += run.Total(shares) * (ByObserved[observed].MeanLog - ByObserved[FeatureCount].MeanLog);
        }

        Core.GatherFilled(workspace, weighted, kind, sums[..^2]);
        double total = Total(weighted);
        sums[^2] += total;
        sums[^1] += tail - total;
    }

    public override Moments MomentsOf(double support, ScatterKind kind, ReadOnlySpan<double> sums) =>
        new StudentMoments(
            support,
            (MatrixMoments)Core.MomentsOf(Math.Max(sums[^2], 1e-300), kind, sums[..^2]),
            sums[^1] / support
        );

    public override double CostOf(SquareMatrix noise) => Core.CostOf(noise);

    public override void AddNoise(SquareMatrix noise, double weight, ScatterKind kind, Span<double> sums) =>
        Core.AddNoise(noise, weight, kind, sums);

    public override void MoveTo(Density other, double scale, Span<double> move)
    {
        var to = (Student)other;
        Core.MoveTo(to.Core, scale, move[..^1]);
        move[^1] = scale * FreedomScale * Math.Log(to.Freedom / Freedom);
    }

    public override Moments Follow(ReadOnlySpan<double> move, double scale, double support) =>
        new StudentMoments(
            support,
            (MatrixMoments)Core.Follow(move[..^1], scale, support),
            MeanTail(Freedom * Math.Exp(scale * move[^1] / FreedomScale))
        );

    /// <summary>The core's, and then ν.</summary>
    public override double[][] Parts() => [.. Core.Parts(), [Freedom]];

    /// <summary>The log of its peak density over the core's, in so many features.</summary>
    private static double PeakRatio(double freedom, int features) =>
        SpecialFunctions.GammaLn((freedom + features) / 2)
        - SpecialFunctions.GammaLn(freedom / 2)
        - features * Math.Log(freedom / 2) / 2;

    [MethodImpl(Jit.Inline)]
    private static double Total(ReadOnlySpan<double> line)
    {
        Vector<double> total = default;
        foreach (Vector<double> each in MemoryMarshal.Cast<double, Vector<double>>(line))
            total += each;
        return Vector.Sum(total);
    }

    private double MeanLogAtCentre(int observed) => SpecialFunctions.DiGamma((Freedom + observed) / 2) - Math.Log(Freedom / 2);

    /// <summary>1 + δ / ν for each row of a tile whose gaps are filled.</summary>
    [MethodImpl(Jit.Hot)]
    private Span<double> Stretches(TileWorkspace workspace)
    {
        Span<double> line = workspace.Tool<Lines>().Buffer.Line(0);
        Core.WholeLogDensities(workspace, 0, line);
        line = line[..workspace.Tile.PaddedCount];
        foreach (ref Vector<double> each in MemoryMarshal.Cast<double, Vector<double>>(line))
            each = Vector<double>.One - each * (2 / Freedom);
        return line;
    }

    private sealed class Lines
    {
        public AlignedBuffer Buffer { get; } = AlignedBuffer.WithLines(2);
    }
}
