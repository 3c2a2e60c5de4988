using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// Normal features that most rows lack. In the joint block they would be filled in for nearly every row, which is slow in
/// each pass and makes EM crawl.
/// </summary>
/// <remarks>
/// The statistics are Σ t, Σ t y and Σ t y², which standardised values keep free of cancellation. The parameters are the
/// share of the rows that have the feature, which is no part of the density, then the mean and the variance. The table
/// holds the log peak, the mean and half the precision.
/// </remarks>
internal sealed class NormalBlock : IndependentBlock
{
    /// <summary>The share is divided by, so it must stay above 0.</summary>
    private const double LeastShare = 1e-100;

    /// <summary>The floor of a feature that is not rounded: a millionth of its overall variance, as in the joint block.</summary>
    private const double LeastVariance = 1e-6;

    /// <summary>A log-density lies no further below its peak, so that sums of them stay finite.</summary>
    private const double GreatestFall = 1e290;

    public override string Name => "normal";

    public override (int Parameters, int Statistics, int Free) Sizes(int levels) => (3, 3, 2);

    public override string Describe(BlockFeature feature) => "a share from 0 to 1, a mean and a positive variance";

    public override bool AreValid(double[] parameters) => parameters is [> 0 and <= 1, _, > 1e-300];

    public override void Estimate(BlockFeature feature, ReadOnlySpan<double> sums, double support, Span<double> parameters)
    {
        var (mean, square) = sums[0] > 0 ? (sums[1] / sums[0], sums[2] / sums[0]) : (0, 1);
        parameters[0] = Math.Clamp(sums[0] / support, LeastShare, 1);
        parameters[1] = mean;
        parameters[2] = Math.Max(square - mean * mean, Math.Max(feature.Step * feature.Step / 12, LeastVariance));
    }

    public override void Expect(ReadOnlySpan<double> parameters, double support, Span<double> sums)
    {
        PriorRow(parameters, sums);
        foreach (ref double sum in sums)
            sum *= support * parameters[0];
    }

    /// <summary>One row that has the feature.</summary>
    public override void PriorRow(ReadOnlySpan<double> parameters, Span<double> sums) =>
        (sums[0], sums[1], sums[2]) = (1, parameters[1], parameters[2] + parameters[1] * parameters[1]);

    public override double LogLikelihood(ReadOnlySpan<double> sums, ReadOnlySpan<double> parameters)
    {
        var (mean, variance) = (parameters[1], parameters[2]);
        return -(sums[0] * Math.Log(2 * Math.PI * variance) + (sums[2] - mean * (2 * sums[1] - mean * sums[0])) / variance) / 2;
    }

    public override void Move(ReadOnlySpan<double> from, ReadOnlySpan<double> to, Span<double> move)
    {
        move[0] = 0;
        move[1] = Math.Sqrt(from[0] / from[2]) * (to[1] - from[1]);
        move[2] = Math.Sqrt(from[0] / 2) * Math.Log(to[2] / from[2]);
    }

    /// <summary>A rare feature counts for little in a move's length, so it is kept within a deviation or so.</summary>
    public override void Follow(ReadOnlySpan<double> from, ReadOnlySpan<double> move, double scale, Span<double> to)
    {
        to[0] = from[0];
        to[1] = from[1] + Math.Sqrt(from[2]) * Math.Clamp(scale * move[1] / Math.Sqrt(from[0]), -1, 1);
        to[2] = from[2] * Math.Exp(Math.Clamp(scale * move[2] / Math.Sqrt(from[0] / 2), -2, 2));
    }

    /// <summary>Too few rows share these features to measure distance by, so they play no part in seeding.</summary>
    public override void Seed(double value, Span<double> parameters) { }

    /// <inheritdoc cref="Seed"/>
    public override void ToCloseness(Span<double> table) => table.Clear();

    public override void Tabulate(ReadOnlySpan<double> parameters, Span<double> table) =>
        (table[0], table[1], table[2]) = (-Math.Log(2 * Math.PI * parameters[2]) / 2, parameters[1], 0.5 / parameters[2]);

    public override double LogDensity(ReadOnlySpan<double> table, double value) =>
        LogDensity(table[0], table[1], table[2], value);

    public override double LogPeak(ReadOnlySpan<double> table) => table[0];

    public override double Entropy(ReadOnlySpan<double> parameters) => Math.Log(2 * Math.PI * Math.E * parameters[2]) / 2;

    public override Univariate DistributionOf(ReadOnlySpan<double> parameters) =>
        new UnivariateNormal(parameters[1], Math.Sqrt(parameters[2]));

    [MethodImpl(Jit.Hot)]
    public override void AddLogDensities(TileWorkspace workspace, BlockFeature[] features, double[] table, Span<double> result)
    {
        foreach (var (row, slot, value) in workspace.Tool<ObservedValues<NormalBlock>>().In(workspace.Tile, features))
            result[row] += LogDensity(table[slot], table[slot + 1], table[slot + 2], value);
    }

    [MethodImpl(Jit.Hot)]
    public override void Gather(TileWorkspace workspace, BlockFeature[] features, ReadOnlySpan<double> shares, Span<double> sums)
    {
        foreach (var (row, slot, value) in workspace.Tool<ObservedValues<NormalBlock>>().In(workspace.Tile, features))
        {
            if (shares[row] == 0)
                continue;
            double weighted = shares[row] * value;
            sums[slot] += shares[row];
            sums[slot + 1] += weighted;
            sums[slot + 2] += weighted * value;
        }
    }

    [MethodImpl(Jit.Hot)]
    public override void AddLogDensities(ReadOnlySpan<double> tables, double value, Span<double> terms)
    {
        var (count, j) = (terms.Length, 0);
        for (; j + Vector<double>.Count <= count; j += Vector<double>.Count)
        {
            Vector<double> offset = new Vector<double>(value) - new Vector<double>(tables[(count + j)..]),
                fall = Vector.MinNative(new Vector<double>(tables[(2 * count + j)..]) * offset * offset, new(GreatestFall));
            (new Vector<double>(terms[j..]) + (new Vector<double>(tables[j..]) - fall)).CopyTo(terms[j..]);
        }

        for (; j < count; j++)
            terms[j] += LogDensity(tables[j], tables[count + j], tables[2 * count + j], value);
    }

    public override OnnxValue Export(OnnxValue values, double[][] parameters)
    {
        OnnxValue Each(Func<double[], double> value) => values.Graph.Constant(parameters.Select(value), parameters.Length, 1, 1);
        OnnxValue offset = values - Each(own => own[1]);
        return Each(own => -Math.Log(2 * Math.PI * own[2]) / 2) - offset * offset * Each(own => 0.5 / own[2]);
    }

    [MethodImpl(Jit.Inline)]
    private static double LogDensity(double logPeak, double mean, double halfPrecision, double value) =>
        logPeak - double.MinNative(halfPrecision * (value - mean) * (value - mean), GreatestFall);
}
