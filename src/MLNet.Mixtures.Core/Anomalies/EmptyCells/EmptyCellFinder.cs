namespace MLNet.Mixtures.Anomalies;

/// <summary>Chooses the combinations of features that have voids, and finds those and the voids among single levels.</summary>
internal sealed class EmptyCellFinder(BinnedRows rows)
{
    private const int MostCombinations = 256;

    /// <summary>Chance leaves a cell empty in which this many rows were expected once in 20,000 times.</summary>
    private const double LeastEmptiness = 10;

    /// <summary>A level with under so many rows was seen once. That is a void where the average level has so many.</summary>
    private const double Once = 1.5,
        RowsPerLevel = 20;

    /// <param name="forOwnRows">
    /// Whether they are to judge the rows that were counted, each without itself. Refits would not do for that: the rows in
    /// voids nearly tie, so the slight difference that more rows make would flag all of them or none.
    /// </param>
    public EmptyCells Fit(bool forOwnRows) =>
        new(
            rows.Axes,
            [
                .. rows.Levelled.Select(f => new CellScores([f], OfLevels(rows.Counts([f]), forOwnRows))),
                .. from features in Emptiest(forOwnRows).Take(MostCombinations)
                select new CellScores(features, rows.Cross(features).RawScores(forOwnRows)),
            ]
        );

    private static double[] OfLevels(double[] counts, bool forOwnRows)
    {
        double total = counts.Sum(),
            lone = counts.Where(count => count < Once).Sum(),
            average = total / Math.Max(1, counts.Count(count => count > 0));
        double Of(double count) =>
            count < (forOwnRows ? Once : double.Epsilon) ? ContingencyTable.RawScore(lone, total, total + 1)
            : count < (forOwnRows ? Once + 1 : Once) && average >= RowsPerLevel ? ContingencyTable.RawScore(lone, total, average)
            : 0;
        return Array.ConvertAll(counts, Of);
    }

    private IEnumerable<int[]> Emptiest(bool forOwnRows) =>
        from each in rows.Combinations
        let emptiness = forOwnRows ? each.Emptiness.Own : each.Emptiness.Fresh
        where emptiness >= LeastEmptiness
        orderby emptiness descending
        select each.Features;
}
