using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Distributions;

/// <summary>One component's parameters for all the independent features. It is immutable.</summary>
internal sealed class IndependentParameters(BlockLayout layout, double[] values)
{
    public static IndependentParameters None { get; } = new(new(jointCount: 0), []);

    public BlockLayout Layout { get; } = layout;

    public double[] Values { get; } = values;

    /// <summary>
    /// What each block tabulates, and then a zero that a missing value may look up. Threads that race make the same.
    /// </summary>
    public double[] Table
    {
        get
        {
            if (field is not null)
                return field;

            var table = new double[Layout.SumLength + 1];
            foreach (BlockFeature feature in Layout.Features)
                feature.Block.Tabulate(this[feature], table.AsSpan(feature.Sums));
            return field = table;
        }
    }

    /// <summary>The <see cref="Table"/> after <see cref="IndependentBlock.ToCloseness"/>.</summary>
    public double[] ClosenessTable
    {
        get
        {
            if (field is not null)
                return field;

            double[] table = [.. Table];
            foreach (BlockFeature feature in Layout.Features)
                feature.Block.ToCloseness(table.AsSpan(feature.Sums));
            return field = table;
        }
    }

    public ReadOnlySpan<double> this[BlockFeature feature] => Values.AsSpan(feature.Parameters);

    /// <summary>Those that fit some statistics.</summary>
    [MethodImpl(Jit.Hot)]
    public static IndependentParameters Estimate(BlockLayout layout, double[] sums, double support)
    {
        var values = new double[layout.ParameterLength];
        foreach (BlockFeature feature in layout.Features)
            feature.Block.Estimate(feature, sums.AsSpan(feature.Sums), support, values.AsSpan(feature.Parameters));
        return new(layout, values);
    }

    /// <summary>Those that each block takes before it has seen a row.</summary>
    public static IndependentParameters Blank(BlockLayout layout) => Estimate(layout, new double[layout.SumLength], 1);

    /// <summary>The parameters of the feature on a line of an encoded row.</summary>
    public ReadOnlySpan<double> AtLine(int line) => this[Layout.AtLine(line)];

    public Univariate DistributionAt(int line) => Layout.AtLine(line).Block.DistributionOf(AtLine(line));

    public double EntropyAt(int line) => Layout.AtLine(line).Block.Entropy(AtLine(line));

    public double LogDensity(BlockFeature feature, double value) => feature.Block.LogDensity(Table.AsSpan(feature.Sums), value);

    public double LogPeak(BlockFeature feature) => feature.Block.LogPeak(Table.AsSpan(feature.Sums));

    /// <summary>The statistics of rows that follow these exactly.</summary>
    [MethodImpl(Jit.Hot)]
    public double[] Expect(double support)
    {
        var sums = new double[Layout.SumLength];
        foreach (BlockFeature feature in Layout.Features)
            feature.Block.Expect(this[feature], support, sums.AsSpan(feature.Sums));
        return sums;
    }

    /// <inheritdoc cref="IndependentBlock.PriorRow"/>
    public double[] PriorRow()
    {
        var sums = new double[Layout.SumLength];
        foreach (BlockFeature feature in Layout.Features)
            feature.Block.PriorRow(this[feature], sums.AsSpan(feature.Sums));
        return sums;
    }

    /// <summary>Those of a component that starts from an encoded row.</summary>
    public IndependentParameters SeededAt(double[] row)
    {
        double[] values = [.. Values];
        foreach (BlockFeature feature in Layout.Features)
        {
            if (row[feature.Line] != BlockFeature.Missing)
                feature.Block.Seed(row[feature.Line], values.AsSpan(feature.Parameters));
        }

        return new(Layout, values);
    }

    public double LogLikelihood(double[] sums, BlockFeature feature) =>
        feature.Block.LogLikelihood(sums.AsSpan(feature.Sums), this[feature]);

    public double LogLikelihood(double[] sums)
    {
        double total = 0;
        foreach (var (block, features) in Layout.ByBlock)
            total = block.AddLogLikelihoods(features, sums, this, total);
        return total;
    }

    [MethodImpl(Jit.Hot)]
    public void MoveTo(IndependentParameters other, double scale, Span<double> move)
    {
        foreach (BlockFeature feature in Layout.Features)
            feature.Block.Move(this[feature], other[feature], move[feature.Parameters]);
        foreach (ref double each in move)
            each *= scale;
    }

    [MethodImpl(Jit.Hot)]
    public IndependentParameters Follow(ReadOnlySpan<double> move, double scale)
    {
        var to = new double[Layout.ParameterLength];
        foreach (BlockFeature feature in Layout.Features)
            feature.Block.Follow(this[feature], move[feature.Parameters], scale, to.AsSpan(feature.Parameters));
        return new(Layout, to);
    }

    /// <inheritdoc cref="IndependentBlock.Distance"/>
    public double DistanceTo(IndependentParameters other) =>
        Layout.Features.Sum(feature => feature.Block.Distance(this[feature], other[feature]));
}
