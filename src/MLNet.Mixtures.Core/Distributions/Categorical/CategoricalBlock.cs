using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// Features with levels. The parameters are the levels' probabilities, the statistics their weights, and the table their
/// logs.
/// </summary>
internal sealed class CategoricalBlock : IndependentBlock
{
    /// <summary>Without a prior, this keeps every logarithm finite.</summary>
    private const double LeastWeight = 1e-200;

    public override string Name => "categorical";

    public override (int Parameters, int Statistics, int Free) Sizes(int levels) => (levels, levels, levels - 1);

    public override string Describe(BlockFeature feature) => $"{feature.Levels} positive probabilities that sum to 1";

    public override bool AreValid(double[] parameters) => parameters.Min() > 0 && Math.Abs(parameters.Sum() - 1) < 1e-6;

    public override void Estimate(BlockFeature feature, ReadOnlySpan<double> sums, double support, Span<double> parameters) =>
        Normalize(sums, parameters);

    [MethodImpl(Jit.Hot)]
    public override void Expect(ReadOnlySpan<double> parameters, double support, Span<double> sums)
    {
        for (int level = 0; level < parameters.Length; level++)
            sums[level] = support * parameters[level];
    }

    [MethodImpl(Jit.Hot)]
    public override double LogLikelihood(ReadOnlySpan<double> sums, ReadOnlySpan<double> parameters)
    {
        double total = 0;
        for (int level = 0; level < parameters.Length; level++)
            total += sums[level] * Math.Log(parameters[level]);
        return total;
    }

    /// <summary>The logarithms are already in the table.</summary>
    public override double AddLogLikelihoods(
        BlockFeature[] features,
        double[] sums,
        IndependentParameters parameters,
        double total
    )
    {
        Range all = features[0].Sums.Start..features[^1].Sums.End;
        return total + Vectors.Dot(sums.AsSpan(all), parameters.Table.AsSpan(all));
    }

    /// <summary>The roots of the probabilities lie on a sphere, where distance is half that in Fisher information.</summary>
    [MethodImpl(Jit.Hot)]
    public override void Move(ReadOnlySpan<double> from, ReadOnlySpan<double> to, Span<double> move)
    {
        for (int level = 0; level < from.Length; level++)
            move[level] = 2 * (Math.Sqrt(to[level]) - Math.Sqrt(from[level]));
    }

    /// <summary>A root that would pass zero stops short of it.</summary>
    [MethodImpl(Jit.Hot)]
    public override void Follow(ReadOnlySpan<double> from, ReadOnlySpan<double> move, double scale, Span<double> to)
    {
        for (int level = 0; level < from.Length; level++)
        {
            double root = Math.Sqrt(from[level]),
                moved = Math.Max(root + scale * move[level] / 2, root / 4);
            to[level] = moved * moved;
        }

        Normalize(to, to);
    }

    public override double Distance(ReadOnlySpan<double> one, ReadOnlySpan<double> other) =>
        -Math.Log(Math.Max(1 - EighthOfMove(one, other), 1e-15));

    /// <summary>Half of the probability moves to the row's level.</summary>
    public override void Seed(double value, Span<double> parameters)
    {
        for (int level = 0; level < parameters.Length; level++)
            parameters[level] = (parameters[level] + (level == value ? 1 : 0)) / 2;
    }

    [MethodImpl(Jit.Hot)]
    public override void Tabulate(ReadOnlySpan<double> parameters, Span<double> table)
    {
        for (int level = 0; level < parameters.Length; level++)
            table[level] = Math.Log(parameters[level]);
    }

    /// <summary>A level counts by how much less likely it is than the likeliest.</summary>
    public override void ToCloseness(Span<double> table) => TensorPrimitives.Subtract(table, LogPeak(table), table);

    public override double LogDensity(ReadOnlySpan<double> table, double value) => table[(int)value];

    public override double LogPeak(ReadOnlySpan<double> table) => table[Vectors.IndexOfMax(table)];

    public override double Entropy(ReadOnlySpan<double> parameters) => -LogLikelihood(parameters, parameters);

    public override Univariate DistributionOf(ReadOnlySpan<double> parameters) => new Codes([.. parameters]);

    public override void AddLogDensities(TileWorkspace workspace, BlockFeature[] features, double[] table, Span<double> result) =>
        LevelSlots.Of(workspace, features, missing: table.Length - 1).AddEntries(table, result);

    public override void Gather(
        TileWorkspace workspace,
        BlockFeature[] features,
        ReadOnlySpan<double> shares,
        Span<double> sums
    ) => LevelSlots.Of(workspace, features, missing: sums.Length - 1).Gather(shares, sums);

    [MethodImpl(Jit.Hot)]
    public override void AddLogDensities(ReadOnlySpan<double> tables, double value, Span<double> terms) =>
        Vectors.AddScaled(terms, 1, tables.Slice((int)value * terms.Length, terms.Length));

    public override OnnxValue Export(OnnxValue values, double[][] parameters) =>
        (
            values
            * values.Graph.Constant(
                parameters.SelectMany(own => own.Select(share => Math.Log(share))),
                parameters.Length,
                1,
                parameters[0].Length
            )
        ).Reduce("Sum", 2);

    [MethodImpl(Jit.Hot)]
    private static void Normalize(ReadOnlySpan<double> weights, Span<double> shares)
    {
        double total = 0;
        for (int level = 0; level < weights.Length; level++)
            total += shares[level] = Math.Max(weights[level], LeastWeight);
        for (int level = 0; level < weights.Length; level++)
            shares[level] /= total;
    }

    private sealed record Codes(double[] Probabilities) : Univariate
    {
        public override double Cdf(double value) => Probabilities.Where((_, code) => code <= value).Sum();

        public override double Quantile(double share)
        {
            int code = 0;
            while (code < Probabilities.Length - 1 && (share -= Probabilities[code]) > 0)
                code++;
            return code;
        }
    }
}
