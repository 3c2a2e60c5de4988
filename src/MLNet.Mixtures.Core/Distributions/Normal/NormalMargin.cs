namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A normal feature that most rows lack. As one of a Gaussian's it would be filled in for nearly every row, which is slow
/// in each pass and makes EM crawl. Here the rows that lack it are simply left out.
/// </summary>
/// <remarks>
/// The statistics are Σ t, Σ t y and Σ t y², which standardised values keep free of cancellation. The parameters are the
/// share of the rows that have the feature, which is no part of the density, then the mean and the variance.
/// </remarks>
/// <param name="leastVariance">The floor.</param>
internal sealed class NormalMargin(double leastVariance) : Margin
{
    private const double LeastShare = 1e-100;

    public override int Size => 3;

    public override int Freedom => 2;

    public override bool Allows(double[] parameters) => parameters is [> 0 and <= 1, _, > 1e-300];

    public override void Estimate(ReadOnlySpan<double> sums, double support, Span<double> parameters)
    {
        var (mean, square) = sums[0] > 0 ? (sums[1] / sums[0], sums[2] / sums[0]) : (0, 1);
        parameters[0] = Math.Clamp(sums[0] / support, LeastShare, 1);
        parameters[1] = mean;
        parameters[2] = Math.Max(square - mean * mean, leastVariance);
    }

    public override void Expect(ReadOnlySpan<double> parameters, double support, Span<double> sums)
    {
        ExpectOne(parameters, sums);
        foreach (ref double sum in sums)
            sum *= support * parameters[0];
    }

    public override void ExpectOne(ReadOnlySpan<double> parameters, Span<double> sums) =>
        (sums[0], sums[1], sums[2]) = (1, parameters[1], parameters[2] + parameters[1] * parameters[1]);

    public override double LogLikelihood(ReadOnlySpan<double> sums, ReadOnlySpan<double> parameters)
    {
        var (mean, variance) = (parameters[1], parameters[2]);
        return -(sums[0] * Math.Log(2 * Math.PI * variance) + (sums[2] - mean * (2 * sums[1] - mean * sums[0])) / variance) / 2;
    }

    /// <summary>The log peak, the mean, and half the precision.</summary>
    public override void Tabulate(ReadOnlySpan<double> parameters, Span<double> table) =>
        (table[0], table[1], table[2]) = (-Math.Log(2 * Math.PI * parameters[2]) / 2, parameters[1], 0.5 / parameters[2]);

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
}
