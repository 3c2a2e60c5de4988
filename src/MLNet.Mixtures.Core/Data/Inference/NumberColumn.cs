using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>
/// A continuous feature in a sample, and the codings that it may have: a plain one, and one for each degree of skew.
/// </summary>
internal sealed class NumberColumn
{
    /// <summary>A skew's origin is this far into the values, so that a wild row does not set it.</summary>
    private const double OriginQuantile = 0.002;

    /// <summary>
    /// The skews tried, with widths as multiples of the median distance from the origin. Logarithms suit amounts that
    /// multiply, from slightly to wholly skewed. Roots suit waiting times and counts, which crowd against their least value.
    /// </summary>
    private static readonly (double Power, double Width)[] Shapes =
    [
        .. new[] { 4, 2, 1, 0.5, 0.25, 0.125, 0.06, 0.03, 0.01 }.Select(width => (0.0, width)),
        .. from power in new[] { 0.25, 0.5 } from width in new[] { 0.25, 0.06, 0.01 } select (power, width),
    ];

    /// <summary>Below this third moment a feature counts as symmetric. A root makes even a flat one look more normal.</summary>
    private const double LeastSkewness = 0.4;

    private readonly Column _column;
    private readonly double _step;

    /// <param name="whole">The sample.</param>
    /// <param name="pointMass">A value that many rows share, if any.</param>
    /// <param name="unit">The width to standardise by, if it is shared with other features.</param>
    public NumberColumn(Column whole, double? pointMass, double? unit = null)
    {
        _column = pointMass is null ? whole : whole.Where(value => value != pointMass);
        FeatureScale scale = _column.Measure();
        _step = scale.Step > 0 ? TypicalGap(_column) : 0;
        var transform = new PowerTransform(scale.Centre, unit ?? scale.Spread);
        bool isSparse = 2 * _column.TotalWeight < whole.TotalWeight;
        Plain = new(
            whole.Raw,
            transform,
            pointMass,
            isSparse ? Blocks.Normal : null,
            _step / transform.Width,
            whole.Values.All(double.IsInteger)
        );
    }

    private NumberColumn(Column column, double step, NumberCoding plain) => (_column, _step, Plain) = (column, step, plain);

    public NumberCoding Plain { get; }

    /// <summary>Each with the sample's values as it maps them, and the sum of the logs of its slopes there.</summary>
    private (NumberCoding Coding, double[] Values, double LogSlopes)[] Choices =>
        field ??= [.. Skews(1).Concat(Skews(-1)).Prepend(Plain.Transform).Select(Mapped)];

    /// <summary>The same feature with only so many values to choose a skew by.</summary>
    public NumberColumn Thinned(int most) =>
        _column.Values.Length > most && _column.Values.AsSpan(0, most).ContainsAnyExcept(_column.Values[0])
            ? new(new(_column.Raw, _column.Rows[..most], _column.Values[..most], _column.Weights[..most]), _step, Plain)
            : this;

    /// <summary>The coding under which groups of the rows are most nearly normal, each with its own mean and variance.</summary>
    /// <param name="groups">The group of each row of the sample.</param>
    /// <param name="price">The log-likelihood that a skew must gain; null if there is to be one regardless.</param>
    public NumberCoding Best(int[] groups, double? price) =>
        price is not null && Math.Abs(Skewness(groups)) < LeastSkewness ? Plain : Likeliest(groups, price);

    private NumberCoding Likeliest(int[] groups, double? price) =>
        Choices
            .Skip(price is null && Choices.Length > 1 ? 1 : 0)
            .MaxBy(choice =>
                choice.LogSlopes
                + LogLikelihood(choice.Values, choice.Coding.Step, groups)
                - (choice.Coding.Transform.IsSkewed ? price ?? 0 : 0)
            )
            .Coding;

    /// <summary>The gap between neighbouring values where most of the rows are.</summary>
    private static double TypicalGap(Column column)
    {
        var levels = column.Levels.OrderBy(level => level.Value).ToArray();
        var pairs = levels.Zip(levels.Skip(1)).ToArray();
        return pairs is []
            ? 0
            : Quantile.Weighted(
                [.. pairs.Select(pair => pair.Second.Value - pair.First.Value)],
                [.. pairs.Select(pair => pair.First.Weight + pair.Second.Weight)],
                0.5
            );
    }

    /// <summary>That of the values about the means of their groups.</summary>
    private double Skewness(int[] groups)
    {
        var (sums, rows) = (new (double Weight, double Sum)[groups.Max() + 1], _column.Rows);
        double[] values = Array.ConvertAll(_column.Values, value => Plain.Transform.Apply(value).Value),
            weights = _column.Weights;
        for (int i = 0; i < values.Length; i++)
        {
            ref var own = ref sums[groups[rows[i]]];
            own = (own.Weight + weights[i], own.Sum + weights[i] * values[i]);
        }

        double[] offsets = [.. values.Select((value, i) => value - sums[groups[rows[i]]].Sum / sums[groups[rows[i]]].Weight)];
        double Moment(int power) =>
            Vectors.Dot(Array.ConvertAll(offsets, each => Math.Pow(each, power)), weights) / _column.TotalWeight;
        return Moment(3) / Math.Pow(Moment(2), 1.5);
    }

    /// <summary>A width below the rounding would stretch the lowest values into point masses.</summary>
    private IEnumerable<PowerTransform> Skews(int direction)
    {
        double[] values = Array.ConvertAll(_column.Values, value => direction * value),
            weights = [.. _column.Weights];
        double origin = Quantile.Weighted(values, weights, OriginQuantile),
            reach = Math.Max(Quantile.OfSorted(values, weights, 0.5) - origin, _step);
        return Shapes
            .Where(shape => reach > 0)
            .Select(shape => new PowerTransform(
                direction * origin,
                direction * Math.Max(shape.Width * reach, _step),
                shape.Power
            ))
            .Distinct();
    }

    [MethodImpl(Jit.Hot)]
    private (NumberCoding, double[], double) Mapped(PowerTransform transform)
    {
        var (values, weights, total) = (new double[_column.Values.Length], _column.Weights, _column.TotalWeight);
        double flattening = 0;
        for (int i = 0; i < values.Length; i++)
        {
            (values[i], double own) = transform.Apply(_column.Values[i]);
            flattening += weights[i] * own;
        }

        if (!transform.IsSkewed)
            return (Plain, values, total * transform.LogSlope);

        double mean = Vectors.Dot(values, weights) / total,
            deviation = Math.Sqrt(values.Zip(weights, (value, weight) => weight * (value - mean) * (value - mean)).Sum() / total);
        transform = transform with { Centre = mean, Scale = deviation };
        return (
            Plain with
            {
                Transform = transform,
                Step = _step * Math.Exp(transform.LogSlope),
            },
            Array.ConvertAll(values, value => (value - mean) / deviation),
            total * transform.LogSlope - flattening
        );
    }

    /// <summary>
    /// Up to a constant. Each group's variance has the rounding's, and one row's worth of that within all groups.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    private double LogLikelihood(double[] values, double step, int[] groups)
    {
        var sums = new (double Weight, double Sum, double Squares)[groups.Max() + 1];
        for (int i = 0; i < values.Length; i++)
        {
            ref var own = ref sums[groups[_column.Rows[i]]];
            double weight = _column.Weights[i];
            own = (own.Weight + weight, own.Sum + weight * values[i], own.Squares + weight * values[i] * values[i]);
        }

        var scatters = sums.Where(own => own.Weight > 0)
            .Select(own => (own.Weight, Scatter: Math.Max(0, own.Squares - own.Sum * own.Sum / own.Weight)))
            .ToArray();
        double pooled = scatters.Sum(own => own.Scatter) / _column.TotalWeight;
        return -scatters.Sum(own => own.Weight * Math.Log((own.Scatter + pooled) / (own.Weight + 1) + step * step / 12 + 1e-300))
            / 2;
    }
}
