namespace MLNet.Mixtures.Ensembles;

/// <summary>Chooses the pairs of features that have voids, once, and then finds the voids that any of the rows give.</summary>
internal sealed class VoidFinder(ClassedRows rows)
{
    private const int MostPairs = 256;

    /// <summary>Chance leaves a cell empty in which this many rows were expected once in 20,000 times.</summary>
    private const double LeastEmptiness = 10;

    /// <summary>A level with under so many rows was seen once. That is a void where the average level has so many.</summary>
    private const double Once = 1.5,
        RowsPerLevel = 20;

    private readonly (int One, int Other)[] _pairs =
    [
        .. rows
            .Pairs.Where(pair => pair.Emptiness >= LeastEmptiness)
            .OrderByDescending(pair => pair.Emptiness)
            .Take(MostPairs)
            .Select(pair => (pair.One, pair.Other)),
    ];

    /// <param name="isAllowed">Whether it may learn from a row of the sample.</param>
    public Voids Fit(Func<int, bool> isAllowed)
    {
        double[] weights = rows.WeightsOf(isAllowed);
        return new(
            rows.Axes,
            [
                .. rows.Levelled.Select(f => new VoidTable(f, f, OfLevels(rows.Counts(f, weights)))),
                .. _pairs.Select(pair => new VoidTable(
                    pair.One,
                    pair.Other,
                    rows.Cross(pair.One, pair.Other, weights).Surprises()
                )),
            ]
        );
    }

    private static double[][] OfLevels(double[] counts)
    {
        double total = counts.Sum(),
            lone = counts.Where(count => count < Once).Sum(),
            average = total / Math.Max(1, counts.Count(count => count > 0));
        return Array.ConvertAll<double, double[]>(
            counts,
            count =>
                [
                    count == 0 ? Crosstab.Surprise(lone, total, total + 1)
                    : count < Once && average >= RowsPerLevel ? Crosstab.Surprise(lone, total, average)
                    : 0,
                ]
        );
    }
}
