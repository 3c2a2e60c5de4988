namespace MLNet.Mixtures;

/// <summary>Measures of each feature in its own units, which make every threshold in a fit independent of those units.</summary>
/// <param name="Centres">The median.</param>
/// <param name="Spreads">A standard deviation that a few wild rows do not inflate. Seeding measures distance in it.</param>
/// <param name="Local">The standard deviation within clusters, roughly. The variance floor is relative to it.</param>
/// <param name="Steps">The typical gap between neighbouring values: the unit that the feature was rounded to, if it was.</param>
internal sealed record FeatureScales(double[] Centres, double[] Spreads, double[] Local, double[] Steps)
{
    private const int SampleSize = 4096;

    /// <summary>The sample is drawn by a seed of its own, so that the floor does not depend on the user's.</summary>
    public static FeatureScales Measure(ITrainingRows rows)
    {
        RowSummary summary = rows.Summary;
        int features = summary.FeatureCount;
        RowStore sample = rows.Sample(Math.Clamp((1 << 21) / features, 64, SampleSize), seed: 0);
        int count = (int)sample.Count;

        // Feature by feature.
        var (values, weights) = (new double[features * count], sample.Weights().ToArray());
        sample.VisitTiles(evaluator =>
        {
            for (int f = 0; f < features; f++)
            {
                evaluator
                    .Tile.Values.Line(f)[..evaluator.Tile.Count]
                    .CopyTo(values.AsSpan(f * count + (int)evaluator.Tile.FirstRow));
            }
        });

        var scales = new FeatureScales(new double[features], new double[features], new double[features], new double[features]);
        sample.Scheduler.For(
            features,
            f =>
            {
                Span<double> column = values.AsSpan(f * count, count),
                    columnWeights = [.. weights];
                column.Sort(columnWeights);
                int firstObserved = column.LastIndexOf(double.NaN) + 1;
                (scales.Centres[f], scales.Spreads[f], scales.Local[f], scales.Steps[f]) = MeasureColumn(
                    column[firstObserved..],
                    columnWeights[firstObserved..],
                    summary.Minimums[f],
                    summary.Maximums[f]
                );
            }
        );
        return scales;
    }

    /// <summary>One component that spans the data, to take first moments about.</summary>
    public Component Overall() =>
        new(1, Centres, CovarianceMatrix.Create(SquareMatrix.OfDiagonal(Array.ConvertAll(Spreads, spread => spread * spread))));

    public FeatureScales Project(int[] features)
    {
        double[] Keep(double[] all) => Array.ConvertAll(features, f => all[f]);
        return new(Keep(Centres), Keep(Spreads), Keep(Local), Keep(Steps));
    }

    private static (double Centre, double Spread, double Local, double Step) MeasureColumn(
        ReadOnlySpan<double> sorted,
        ReadOnlySpan<double> weights,
        double minimum,
        double maximum
    )
    {
        // Values that differ only by rounding error count as one.
        List<double> gaps = [];
        for (int i = 1; i < sorted.Length; i++)
        {
            if (sorted[i] - sorted[i - 1] > 1e-14 * Math.Abs(sorted[i]))
                gaps.Add(sorted[i] - sorted[i - 1]);
        }

        if (gaps.Count == 0)
        {
            double centre = sorted.IsEmpty ? minimum : sorted[0];
            double scale =
                maximum - minimum > 1e-14 * Math.Abs(centre) ? (maximum - minimum) / 64
                : centre != 0 ? Math.Abs(centre)
                : 1;
            return (centre, scale, scale, 0);
        }

        // The median gap is blind to the space between clusters and to wild rows. For n normal values it is about 1.8 σ / n.
        gaps.Sort();
        double step = gaps[(gaps.Count - 1) / 2],
            median = sorted[sorted.Length / 2],
            deviation = StandardDeviation(sorted, weights, median);
        double middle = (sorted[^(1 + sorted.Length / 100)] - sorted[sorted.Length / 100]) / 2;
        return (
            median,
            middle > 0 ? Math.Min(deviation, middle) : deviation,
            Math.Min(deviation, step * (gaps.Count + 1) / 1.8),
            step
        );
    }

    private static double StandardDeviation(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double origin)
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
