using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures;

/// <summary>A weight or a mean, and how far other rows like the training rows would move it. It is immutable.</summary>
public sealed class ParameterEstimate
{
    private readonly double _rounding;

    /// <param name="value">The model's.</param>
    /// <param name="draws">Those of the resamples; NaN where there is none.</param>
    /// <param name="confidence">The interval's.</param>
    /// <param name="rows">How many it rests on.</param>
    /// <param name="rounding">A difference below this is no more than rounding.</param>
    internal ParameterEstimate(double value, IEnumerable<double> draws, double confidence, double rows, double rounding)
    {
        _rounding = rounding;
        double[] sorted = [.. draws.Where(double.IsFinite).Order()];

        // Percentiles are too narrow among few rows, as the normal's are beside Student's. This is Hesterberg's remedy.
        double tail = Normal.CDF(0, 1, StudentT.InvCDF(0, 1, Math.Clamp(rows - 1, 1, 1e6), (1 - confidence) / 2));
        (Value, StandardError) = (value, ArrayStatistics.StandardDeviation(sorted));
        (Low, High) = (SortedArrayStatistics.Quantile(sorted, tail), SortedArrayStatistics.Quantile(sorted, 1 - tail));
    }

    /// <summary>The estimate.</summary>
    public double Value { get; }

    /// <summary>Its standard deviation over the resamples.</summary>
    public double StandardError { get; }

    /// <summary>Where its interval starts.</summary>
    public double Low { get; }

    /// <summary>Where its interval ends.</summary>
    public double High { get; }

    /// <summary>As in "5076 (4988 to 5164)".</summary>
    public override string ToString() => $"{Shown(Value)} ({Shown(Low)} to {Shown(High)})";

    /// <summary>Whether another value lies beyond its error. At a point mass, that error is only rounding.</summary>
    internal bool DiffersFrom(ParameterEstimate? other) => Math.Abs(Value - (other?.Value ?? Value)) > StandardError + _rounding;

    /// <summary>
    /// So narrow an interval is a point mass, and digits beyond single precision would only show how that was stored.
    /// </summary>
    private string Shown(double value) =>
        High - Low < 1e-9 * Math.Abs(Value)
            ? Text.Number(value, digits: 7)
            : Text.Beside(value, Math.Max(High - Low, 100 * _rounding));
}
