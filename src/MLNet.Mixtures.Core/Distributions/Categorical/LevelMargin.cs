using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Distributions;

/// <summary>A categorical feature. The parameters are its levels' probabilities, and the statistics their weights.</summary>
internal sealed class LevelMargin(int levels) : Margin
{
    /// <summary>Without a prior, this keeps every logarithm finite.</summary>
    private const double LeastWeight = 1e-200;

    public override int Size => levels;

    public override int Freedom => levels - 1;

    public override bool Allows(double[] parameters) => parameters.Min() > 0 && Math.Abs(parameters.Sum() - 1) < 1e-6;

    [MethodImpl(Jit.Hot)]
    public override void Estimate(ReadOnlySpan<double> sums, double support, Span<double> parameters)
    {
        double total = 0;
        for (int level = 0; level < levels; level++)
            total += parameters[level] = Math.Max(sums[level], LeastWeight);
        for (int level = 0; level < levels; level++)
            parameters[level] /= total;
    }

    [MethodImpl(Jit.Hot)]
    public override void Expect(ReadOnlySpan<double> parameters, double support, Span<double> sums)
    {
        for (int level = 0; level < levels; level++)
            sums[level] = support * parameters[level];
    }

    [MethodImpl(Jit.Hot)]
    public override double LogLikelihood(ReadOnlySpan<double> sums, ReadOnlySpan<double> parameters)
    {
        double total = 0;
        for (int level = 0; level < levels; level++)
            total += sums[level] * Math.Log(parameters[level]);
        return total;
    }

    /// <summary>The log of each probability.</summary>
    [MethodImpl(Jit.Hot)]
    public override void Tabulate(ReadOnlySpan<double> parameters, Span<double> table)
    {
        for (int level = 0; level < levels; level++)
            table[level] = Math.Log(parameters[level]);
    }

    /// <summary>The roots of the probabilities lie on a sphere, where distance is half that in Fisher information.</summary>
    [MethodImpl(Jit.Hot)]
    public override void Move(ReadOnlySpan<double> from, ReadOnlySpan<double> to, Span<double> move)
    {
        for (int level = 0; level < levels; level++)
            move[level] = 2 * (Math.Sqrt(to[level]) - Math.Sqrt(from[level]));
    }

    /// <summary>A root that would pass zero stops short of it.</summary>
    [MethodImpl(Jit.Hot)]
    public override void Follow(ReadOnlySpan<double> from, ReadOnlySpan<double> move, double scale, Span<double> to)
    {
        for (int level = 0; level < levels; level++)
        {
            double root = Math.Sqrt(from[level]),
                moved = Math.Max(root + scale * move[level] / 2, root / 4);
            to[level] = moved * moved;
        }

        Estimate(to, 1, to);
    }
}
