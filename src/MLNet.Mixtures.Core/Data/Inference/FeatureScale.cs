using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>Measures of one feature in its own units.</summary>
/// <param name="Centre">The median.</param>
/// <param name="Spread">A standard deviation that a few wild rows do not inflate. Seeding measures distance in it.</param>
/// <param name="Local">The standard deviation within clusters, roughly. The variance floor is relative to it.</param>
/// <param name="Step">What it was rounded to: the typical gap between neighbouring values, or 0 if no value is repeated.</param>
internal sealed record FeatureScale(double Centre, double Spread, double Local, double Step)
{
    /// <summary>Values that differ by no more than this share of their size differ only by rounding error.</summary>
    public const double SameValue = 1e-14;

    /// <summary>A point mass is this many times as common as either neighbouring value, which chance hardly ever gives.</summary>
    private const double PointMassHeight = 8;

    /// <summary>
    /// A point mass's reach holds this share of the other rows: enough to span a skewed tail, and not a wild row.
    /// </summary>
    private const double WithinReach = 0.9;

    /// <summary>A feature with no more values than this is taken for a code or a rating, and not for a measurement.</summary>
    private const int MostLevels = 12;

    /// <summary>A level with less than this share of the rows may be a mistake.</summary>
    private const double RarestLevel = 0.005;

    /// <summary>The share of the rows in which the feature is not missing.</summary>
    public double Observed { get; private init; } = 1;

    /// <summary>The distance from the least value to the greatest.</summary>
    public double Range { get; private init; }

    /// <summary>The distance from the mean to the nearer of those.</summary>
    public double Margin { get; private init; }

    /// <summary>Whether the values fill a grid: the typical gap between them is also the smallest.</summary>
    public bool IsOnGrid { get; private init; }

    /// <summary>Whether it has two values, or a few that fill a grid, in rows enough to show that.</summary>
    public bool IsCode => LevelStep is not null && IsOnGrid && Range < MostLevels * Step;

    /// <summary>The value that is far more common than its neighbours, if there is one, and its share of the rows.</summary>
    public (double Value, double Share)? PointMass { get; private init; }

    /// <summary>Whether most rows lie on one value, such as an exact zero.</summary>
    public bool IsSparse { get; private init; }

    /// <summary>
    /// The step that makes a flag of a point mass: the distance from it within which most of the other rows lie, or less
    /// for a small point mass. Without a point mass it is <see cref="Step"/>.
    /// </summary>
    public double CoarseStep { get; private init; } = Step;

    /// <summary>
    /// The step at which no uncommon value is further from the rest than a flag's two values are. For a feature of a
    /// few levels it is the widest gap between them, and for a sparse one it makes up what the variance lacks for that.
    /// Other features have none.
    /// </summary>
    public double? LevelStep { get; private init; }

    /// <param name="values">A sample of the feature, with NaN where it is missing.</param>
    /// <param name="weights">The weight of each value.</param>
    /// <param name="minimum">The smallest value in all the rows.</param>
    /// <param name="maximum">The largest.</param>
    public static FeatureScale Measure(Span<double> values, double[] weights, double minimum, double maximum)
    {
        var (levels, masses) = Tally(values, weights);
        if (levels.Length < 2)
            return OfOneLevel(levels is [double only] ? only : minimum, maximum - minimum);

        // The median gap is blind to the space between clusters and to wild rows. For n normal values it is about 1.8 σ / n.
        double[] gaps = Vectors.Difference(levels.AsSpan(1), levels);
        Array.Sort(gaps);
        double gap = gaps[(gaps.Length - 1) / 2],
            total = masses.Sum(),
            median = Quantile.OfSorted(levels, masses, 0.5),
            mean = Vectors.Dot(levels, masses) / total,
            deviation = StandardDeviation(levels, masses, median),
            middle = (Quantile.OfSorted(levels, masses, 0.99) - Quantile.OfSorted(levels, masses, 0.01)) / 2;

        // Equal rows have been merged, so a repeat may show only as a greater weight.
        bool repeats =
            levels.Length < values.Length - values.Count(double.NaN) || weights.Max() >= 2 * Math.Min(1, weights.Min());
        var scale = new FeatureScale(
            median,
            middle > 0 ? Math.Min(deviation, middle) : deviation,
            Math.Min(deviation, gap * levels.Length / 1.8),
            repeats ? gap : 0
        )
        {
            Observed = total / weights.Sum(),
            Range = levels[^1] - levels[0],
            Margin = Math.Min(mean - levels[0], levels[^1] - mean),
            IsOnGrid = gaps[0] > 0.99 * gap,
            LevelStep =
                levels.Length <= MostLevels && total > 2 * MostLevels * weights.Min()
                    ? Math.Max(gap, WidestGap(levels, masses, gap))
                    : null,
        };

        int mode = Vectors.IndexOfMax(masses);
        bool atPointMass =
            masses[mode] >= PointMassHeight * Math.Max(masses.ElementAtOrDefault(mode - 1), masses.ElementAtOrDefault(mode + 1));
        return atPointMass ? scale.WithPointMass(levels[mode], masses[mode] / total, levels, masses) : scale;
    }

    /// <summary>The feature as a model sees it that can gain nothing from a point mass.</summary>
    public FeatureScale WithoutPointMass() => this with { IsSparse = false, CoarseStep = Step };

    /// <summary>The same, for a feature whose rounding is known.</summary>
    public FeatureScale RoundedTo(double step) => (this with { Step = step }).WithoutPointMass();

    private FeatureScale WithPointMass(double pointMass, double share, double[] levels, double[] masses)
    {
        double reach = Quantile.Weighted(
            [.. levels.Select(level => Math.Abs(level - pointMass))],
            [.. masses],
            share + (1 - share) * WithinReach
        );

        // A long tail is trimmed, so values count towards the variance that is there only up to twice the reach.
        double[] near = [.. levels.Select(level => Math.Clamp(level, pointMass - 2 * reach, pointMass + 2 * reach))];
        double lacking = Math.Sqrt(Math.Max(0, reach * reach - 12 * Math.Pow(StandardDeviation(near, masses, pointMass), 2)));

        // Only the rows at the point mass stand for so wide an interval, so a small point mass adds less noise.
        return this with
        {
            PointMass = (pointMass, share),
            IsSparse = share > 0.5,
            CoarseStep = Math.Max(Step, reach * Math.Sqrt(Math.Min(1, 2 * share))),
            LevelStep = LevelStep ?? (share > 0.5 ? Math.Max(Step, lacking) : null),
        };
    }

    /// <summary>
    /// A level further out than any scale of so few levels reaches is a placeholder, and must not add noise to the rest.
    /// </summary>
    private static double WidestGap(double[] levels, double[] masses, double step)
    {
        double least = RarestLevel * masses.Sum();
        double[] common = [.. levels.Where((_, i) => masses[i] >= least)];
        return common
            .Skip(1)
            .Zip(common, (above, below) => above - below)
            .Where(gap => gap <= MostLevels * step)
            .DefaultIfEmpty()
            .Max();
    }

    /// <summary>The distinct values in rising order, and the total weight of each.</summary>
    private static (double[] Levels, double[] Masses) Tally(Span<double> values, double[] weights)
    {
        Span<double> sortedWeights = [.. weights];
        values.Sort(sortedWeights);
        List<double> levels = [],
            masses = [];
        for (int i = values.LastIndexOf(double.NaN) + 1; i < values.Length; i++)
        {
            if (levels.Count > 0 && values[i] - levels[^1] <= SameValue * Math.Abs(values[i]))
            {
                masses[^1] += sortedWeights[i];
                continue;
            }

            levels.Add(values[i]);
            masses.Add(sortedWeights[i]);
        }

        return ([.. levels], [.. masses]);
    }

    /// <summary>
    /// If other values are too rare to have been sampled, one row in 4,096 at the far end of the range gives the scale.
    /// A constant has no scale of its own and takes 1, or what double precision can still resolve beside it.
    /// </summary>
    private static FeatureScale OfOneLevel(double level, double range)
    {
        bool varies = range > SameValue * Math.Abs(level);
        double scale = varies ? range / 64 : Math.Max(1, 1e4 * SameValue * Math.Abs(level));
        return new(level, scale, scale, varies ? range : 0);
    }

    private static double StandardDeviation(double[] values, double[] weights, double origin)
    {
        double total = 0,
            sum = 0,
            squares = 0,
            range = values[^1] - values[0];
        for (int i = 0; i < values.Length; i++)
        {
            double offset = (values[i] - origin) / range;
            total += weights[i];
            sum += weights[i] * offset;
            squares += weights[i] * offset * offset;
        }

        return range * Math.Sqrt(Math.Max(squares / total - sum * sum / total / total, 1e-12));
    }
}
