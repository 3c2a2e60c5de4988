using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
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
internal sealed class Student(Gaussian core, double freedom) : JointDensity
{
    /// <summary>The least is Cauchy's distribution. Beyond the most, millions of rows hardly tell it from a Gaussian.</summary>
    public const double LeastFreedom = 1,
        MostFreedom = 200;

    /// <summary>The root of the Fisher information of log ν when u is known, which hardly depends on ν.</summary>
    private const double FreedomScale = 0.75;

    public override Gaussian Core { get; } = core;

    public double Nu { get; } = freedom;

    public override double? Freedom => Nu;

    public override int FeatureCount => Core.FeatureCount;

    public override double LogPeak { get; } = core.LogPeak + PeakRatio(freedom, core.FeatureCount);

    public override int FlooredDirections => Core.FlooredDirections;

    public override double TermSize => Core.TermSize + Nu;

    public override double[] Precisions => Core.Precisions;

    public override int CoordinateCount => Core.CoordinateCount + 1;

    /// <summary>
    /// What rows with missing values need, by the number of features that they have. Threads that race make the same.
    /// </summary>
    private (double PeakRatio, double MeanLog)[] ByObserved =>
        field ??= [.. Enumerable.Range(0, FeatureCount + 1).Select(count => (PeakRatio(Nu, count), MeanLogAtCentre(count)))];

    /// <summary>The mean of log u − u.</summary>
    public static double MeanTail(double freedom) => SpecialFunctions.DiGamma(freedom / 2) - Math.Log(freedom / 2) - 1;

    public override bool IsSameAs(Density other) => other is Student alike && alike.Nu == Nu && Core.IsSameAs(alike.Core);

    public override bool HasFormOf(Density other) => other is Student alike && Core.HasFormOf(alike.Core);

    /// <summary>The scale matrix's, which exists however heavy the tails are.</summary>
    public override double Variance(int feature) => Core.Variance(feature);

    public override double DistanceSquaredTo(Density other) => Core.DistanceSquaredTo(other);

    public override Univariate Marginal(int feature) => new UnivariateT(Core.Mean[feature], Math.Sqrt(Variance(feature)), Nu);

    /// <summary>It is taken for a normal of about its variance.</summary>
    public override Univariate Conditional(double mean, double deviation, int observed) =>
        new UnivariateNormal(mean, deviation * Math.Sqrt((Nu + observed) / Math.Max(1, Nu + observed - 2)));

    public override double[] Sample(Random random) => Core.Sample(random, Math.Sqrt(Nu / ChiSquared.Sample(random, Nu)));

    /// <summary>A t falls from its peak by the log of 1 + δ / ν, which is taken for all components at once.</summary>
    [MethodImpl(Jit.Hot)]
    public override void AddLogDensities(GaussianScorer cores, Span<double> terms)
    {
        int observed = FeatureCount - cores.Missing.Length;
        double atCentre = cores.Missing is [] ? LogPeak - Core.LogPeak : ByObserved[observed].PeakRatio,
            scale = 2 / Nu;
        ReadOnlySpan<double> logTerms = cores.LogTerms;
        Span<double> stretches = cores.Spare;
        stretches[terms.Length..].Fill(1);
        for (int j = 0; j < terms.Length; j++)
        {
            double logPeak = cores.LogPeakOf(j);
            terms[j] += logPeak + atCentre;
            stretches[j] = 1 + double.MaxNative(0, logPeak - logTerms[j]) * scale;
        }

        KernelSet.Best.Log(stretches, stretches.Length);
        Vectors.AddScaled(terms, -(Nu + observed) / 2, stretches);
    }

    public override OnnxValue ExportFalloff(OnnxValue distances, OnnxValue observed)
    {
        OnnxValue count = observed.Reduce("Sum", 1),
            ratios = count.Graph.Constant(ByObserved.Select(each => each.PeakRatio), FeatureCount + 1);
        return ratios.Apply("Gather", count.Graph.Cast(count, typeof(long)))
            + (count + Nu) * -0.5 * (distances * (1 / Nu) + 1).Apply("Log");
    }

    [MethodImpl(Jit.Hot)]
    public override void LogDensities(TileWorkspace workspace, double logPeak, Span<double> result)
    {
        ReadOnlySpan<double> logVolumes = Core.Fill(workspace);
        Span<double> logs = Stretches(workspace);
        workspace.Kernels.Log(logs, logs.Length);
        result[..logs.Length].Fill(logPeak);
        Vectors.AddScaled(result[..logs.Length], -(Nu + FeatureCount) / 2, logs);
        foreach (var run in workspace.Tile.MissingRuns)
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
        // A missing value's covariance is divided by u, so it counts by t and not by t u.
        Core.FillAndAddUncertainty(workspace, shares, kind, sums);
        Span<double> stretches = Stretches(workspace),
            weighted = workspace.Tool<Lines>().Buffer.Line(1)[..stretches.Length];
        shares = shares[..stretches.Length];
        workspace.Kernels.Divide(shares, stretches, shares.Length, weighted);
        workspace.Kernels.Log(stretches, stretches.Length);
        double tail = Total(shares) * MeanLogAtCentre(FeatureCount) - Vectors.Dot(shares, stretches);
        foreach (ref Vector<double> each in MemoryMarshal.Cast<double, Vector<double>>(weighted))
            each *= 1 + FeatureCount / Nu;

        foreach (var run in workspace.Tile.MissingRuns)
        {
            int observed = FeatureCount - run.Missing.Length;
            foreach (ref double each in weighted.Slice(run.Start, run.Count))
                each *= (Nu + observed) / (Nu + FeatureCount);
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
        move[^1] = scale * FreedomScale * Math.Log(to.Nu / Nu);
    }

    public override Moments Follow(ReadOnlySpan<double> move, double scale, double support) =>
        new StudentMoments(
            support,
            (MatrixMoments)Core.Follow(move[..^1], scale, support),
            MeanTail(Nu * Math.Exp(scale * move[^1] / FreedomScale))
        );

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

    private double MeanLogAtCentre(int observed) => SpecialFunctions.DiGamma((Nu + observed) / 2) - Math.Log(Nu / 2);

    /// <summary>1 + δ / ν for each row of a tile whose missing values are filled.</summary>
    [MethodImpl(Jit.Hot)]
    private Span<double> Stretches(TileWorkspace workspace)
    {
        Span<double> line = workspace.Tool<Lines>().Buffer.Line(0);
        Core.WholeLogDensities(workspace, 0, line);
        line = line[..workspace.Tile.PaddedCount];
        foreach (ref Vector<double> each in MemoryMarshal.Cast<double, Vector<double>>(line))
            each = Vector<double>.One - each * (2 / Nu);
        return line;
    }

    private sealed record UnivariateT(double Centre, double Scale, double Nu) : Univariate
    {
        public override double Cdf(double value) => StudentT.CDF(0, 1, Nu, (value - Centre) / Scale);

        public override double Quantile(double share) => At(StudentT.InvCDF(0, 1, Nu, share));

        public override double At(double deviations) => Centre + deviations * Scale;
    }

    private sealed class Lines
    {
        public AlignedBuffer Buffer { get; } = AlignedBuffer.WithLines(2);
    }
}
