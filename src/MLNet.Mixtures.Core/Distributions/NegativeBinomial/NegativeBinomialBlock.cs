using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>Counts with a mean μ and a variance of μ + μ² / r. A large size r gives a Poisson distribution.</summary>
/// <remarks>
/// The parameters are the share of the rows that have the feature, which is no part of the density, then μ and r. The
/// statistics are Σ t, Σ t y, and the sums of the <see cref="CountTransform"/>. The table starts with r, log(μ / (μ + r)),
/// the terms that do not depend on the count, and the log peak. The rest of it is the log-density of each small count.
/// </remarks>
internal sealed class NegativeBinomialBlock : IndependentBlock
{
    /// <summary>At the least size nearly every count is 0. At the most, counts below a thousand are as good as Poisson.</summary>
    private const double LeastSize = 0.01,
        MostSize = 1e6;

    /// <summary>The share and the mean are divided by, so they must stay above 0.</summary>
    private const double LeastShare = 1e-100,
        LeastMean = 1e-9;

    /// <summary>Beyond this, the terms of a log-density cancel to fewer digits than a fit needs.</summary>
    private const double MostCount = 1e9;

    /// <summary>Where those start in the table, and how many there are.</summary>
    private const int Head = 4,
        SmallCounts = 2 + CountTransform.Length - Head;

    public override string Name => "negativeBinomial";

    public override FeatureKind? Kind => FeatureKind.Count;

    public override string Support => "whole numbers from 0 to a billion";

    public override bool Supports(double value) => value is >= 0 and <= MostCount && double.IsInteger(value);

    public override (int Parameters, int Statistics, int Free) Sizes(int levels) => (3, 2 + CountTransform.Length, 2);

    public override string Describe(BlockFeature feature) =>
        "a share from 0 to 1, a positive mean, and a size from 0.01 to a million";

    public override bool AreValid(double[] parameters) =>
        parameters is [> 0 and <= 1, > 0 and <= 2 * MostCount, >= LeastSize and <= MostSize];

    /// <summary>The likeliest mean is that of the rows. The slope of the likelihood in r then has at most one root.</summary>
    public override void Estimate(BlockFeature feature, ReadOnlySpan<double> sums, double support, Span<double> parameters)
    {
        parameters[0] = Math.Clamp(sums[0] / support, LeastShare, 1);
        if (!(sums[0] > 0))
        {
            (parameters[1], parameters[2]) = (1, 1);
            return;
        }

        double mean = parameters[1] = Math.Max(sums[1] / sums[0], LeastMean);
        var transform = new double[CountTransform.Length];
        TensorPrimitives.Divide(sums[2..], sums[0], transform);
        double Slope(double logSize) =>
            Math.Exp(logSize) is var size
                ? size * (CountTransform.DigammaGain(transform, size) - ScalarMath.LogP1(mean / size))
                : 0;
        var (low, high) = (Math.Log(LeastSize), Math.Log(MostSize));
        parameters[2] =
            Slope(high) >= 0 || mean == LeastMean ? MostSize
            : Slope(low) <= 0 ? LeastSize
            : Math.Clamp(Math.Exp(Brent.FindRoot(Slope, low, high, accuracy: 1e-10, maxIterations: 200)), LeastSize, MostSize);
    }

    public override void Expect(ReadOnlySpan<double> parameters, double support, Span<double> sums)
    {
        PriorRow(parameters, sums);
        TensorPrimitives.Multiply(sums, support * parameters[0], sums);
    }

    /// <summary>One row that has the feature.</summary>
    public override void PriorRow(ReadOnlySpan<double> parameters, Span<double> sums)
    {
        (sums[0], sums[1]) = (1, parameters[1]);
        CountTransform.Expect(parameters[1], parameters[2], sums[2..]);
    }

    public override double LogLikelihood(ReadOnlySpan<double> sums, ReadOnlySpan<double> parameters)
    {
        var (mean, size) = (parameters[1], parameters[2]);
        return CountTransform.LogCoefficients(sums[2..], size)
            - sums[1] * ScalarMath.LogP1(size / mean)
            - sums[0] * size * ScalarMath.LogP1(mean / size);
    }

    /// <summary>The logs of the mean and of the variance over the mean.</summary>
    public override void Move(ReadOnlySpan<double> from, ReadOnlySpan<double> to, Span<double> move)
    {
        move[0] = 0;
        move[1] = MeanScale(from) * Math.Log(to[1] / from[1]);
        move[2] = Math.Sqrt(from[0] / 2) * (LogDispersion(to) - LogDispersion(from));
    }

    /// <summary>A rare feature counts for little in a move's length, so its parameters change by a bounded factor.</summary>
    public override void Follow(ReadOnlySpan<double> from, ReadOnlySpan<double> move, double scale, Span<double> to)
    {
        double logDispersion = LogDispersion(from) + Math.Clamp(scale * move[2] / Math.Sqrt(from[0] / 2), -2, 2);
        to[0] = from[0];
        to[1] = from[1] * Math.Exp(Math.Clamp(scale * move[1] / MeanScale(from), -2, 2));
        to[2] = logDispersion > 0 ? Math.Clamp(to[1] / ScalarMath.ExpM1(logDispersion), LeastSize, MostSize) : MostSize;
    }

    /// <summary>Half a count more keeps a start at 0 from ruling every other count out.</summary>
    public override void Seed(double value, Span<double> parameters) => parameters[1] = value + 0.5;

    [MethodImpl(Jit.Hot)]
    public override void Tabulate(ReadOnlySpan<double> parameters, Span<double> table)
    {
        var (mean, size) = (parameters[1], parameters[2]);
        (table[0], table[1]) = (size, -ScalarMath.LogP1(size / mean));
        table[2] = -size * ScalarMath.LogP1(mean / size) - ScalarMath.LogGamma(size);
        table[Head] = -size * ScalarMath.LogP1(mean / size);
        for (int count = 1; count < SmallCounts; count++)
            table[Head + count] = table[Head + count - 1] + table[1] + Math.Log((count - 1 + size) / count);
        table[3] = LogDensity(table, Math.Max(0, Math.Floor(mean * (1 - 1 / size))));
    }

    /// <summary>A count counts by how much less likely it is than the likeliest.</summary>
    public override void ToCloseness(Span<double> table) => TensorPrimitives.Subtract(table[2..], table[3], table[2..]);

    public override double LogDensity(ReadOnlySpan<double> table, double value) => LogDensity(table, stride: 1, value);

    public override double LogPeak(ReadOnlySpan<double> table) => table[3];

    public override double Entropy(ReadOnlySpan<double> parameters)
    {
        Span<double> sums = stackalloc double[2 + CountTransform.Length];
        PriorRow(parameters, sums);
        return -LogLikelihood(sums, parameters);
    }

    public override Univariate DistributionOf(ReadOnlySpan<double> parameters) => new Counts(parameters[1], parameters[2]);

    [MethodImpl(Jit.Hot)]
    public override void AddLogDensities(TileWorkspace workspace, BlockFeature[] features, double[] table, Span<double> result)
    {
        foreach (var (row, slot, count) in workspace.Tool<ObservedValues<NegativeBinomialBlock>>().In(workspace.Tile, features))
            result[row] += LogDensity(table.AsSpan(slot), stride: 1, count);
    }

    public override void Gather(
        TileWorkspace workspace,
        BlockFeature[] features,
        ReadOnlySpan<double> shares,
        Span<double> sums
    ) => DistinctCounts.Of(workspace, features).Gather(shares, sums);

    [MethodImpl(Jit.Hot)]
    public override void AddLogDensities(ReadOnlySpan<double> tables, double value, Span<double> terms)
    {
        for (int j = 0; j < terms.Length; j++)
            terms[j] += LogDensity(tables[j..], terms.Length, value);
    }

    public override OnnxValue Export(OnnxValue values, double[][] parameters)
    {
        double[][] tables = Array.ConvertAll(parameters, _ => new double[Head + SmallCounts]);
        foreach (var (own, table) in parameters.Zip(tables))
            Tabulate(own, table);
        OnnxValue Slot(int slot) => values.Graph.Constant(tables.Select(table => table[slot]), tables.Length, 1, 1);
        return LogGamma(values + Slot(0)) - LogGamma(values + 1) + values * Slot(1) + Slot(2);
    }

    public override OnnxValue? ExportSupport(OnnxValue values) =>
        values.Apply("Equal", values.Graph.Cast(values.Clamp(0, MostCount), typeof(long)).AsNumber()).AsNumber();

    [MethodImpl(Jit.Inline)]
    private static double LogDensity(ReadOnlySpan<double> table, int stride, double count) =>
        count < SmallCounts
            ? table[(Head + (int)count) * stride]
            : ScalarMath.LogGamma(count + table[0]) - ScalarMath.LogGamma(count + 1) + count * table[stride] + table[2 * stride];

    private static double LogDispersion(ReadOnlySpan<double> parameters) => ScalarMath.LogP1(parameters[1] / parameters[2]);

    /// <summary>The root of the Fisher information of log μ.</summary>
    private static double MeanScale(ReadOnlySpan<double> parameters) =>
        Math.Sqrt(parameters[0] / (1 / parameters[1] + 1 / parameters[2]));

    /// <summary>
    /// ONNX has no such operator. This is Stirling's series at x + 6, which is good to 1e-7, less the six factors.
    /// </summary>
    private static OnnxValue LogGamma(OnnxValue x)
    {
        OnnxValue z = x + 6,
            inverse = x.Graph.Constant([1], 1) / z,
            factors = Enumerable.Range(1, 5).Aggregate(x, (product, k) => product * (x + k));
        return (z + -0.5) * z.Apply("Log")
            - z
            + Math.Log(2 * Math.PI) / 2
            + inverse * (inverse * inverse * (-1.0 / 360) + 1.0 / 12)
            - factors.Apply("Log");
    }

    private sealed record Counts(double Mean, double Size) : Univariate
    {
        public override double Cdf(double value) =>
            value < 0 ? 0 : SpecialFunctions.BetaRegularized(Size, Math.Floor(Math.Min(value, 1e15)) + 1, Size / (Size + Mean));

        public override double Quantile(double share)
        {
            var (below, above) = (-1.0, Math.Ceiling(Mean));
            while (above < 1e15 && Cdf(above) < share)
                (below, above) = (above, 2 * above);
            while (above - below > 1)
            {
                (below, above) =
                    Math.Floor((below + above) / 2) is var middle && Cdf(middle) < share ? (middle, above) : (below, middle);
            }
            return above;
        }
    }
}
