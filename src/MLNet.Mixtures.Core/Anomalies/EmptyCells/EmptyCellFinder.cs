namespace MLNet.Mixtures.Anomalies;

/// <summary>Chooses the combinations of features that have empty cells, and scores those and the rarest single levels.</summary>
internal sealed class EmptyCellFinder(BinnedRows rows)
{
    /// <summary>Each costs a look-up for every row scored.</summary>
    private const int MostCombinations = 256;

    /// <summary>Chance leaves a cell empty in which this many rows were expected once in 20,000 times.</summary>
    private const double LeastDeficit = 10;

    /// <summary>A level with under so many rows was seen once. That counts as empty where the average level has so many.</summary>
    private const double Once = 1.5,
        RowsPerLevel = 20;

    /// <param name="leaveOneOut">
    /// Whether they are to judge the rows that were counted, each without itself. Refits would not do for that: the rows in
    /// empty cells nearly tie, so the slight difference that more rows make would flag all of them or none.
    /// </param>
    public EmptyCells Fit(bool leaveOneOut) =>
        new(
            rows.Axes,
            [
                .. rows.Levelled.Select(f => new CellScores([f], OfLevels(rows.Counts([f]), leaveOneOut))),
                .. from features in Emptiest(leaveOneOut).Take(MostCombinations)
                select new CellScores(features, rows.Cross(features).RawScores(leaveOneOut)),
            ]
        );

    private static double[] OfLevels(double[] counts, bool leaveOneOut)
    {
        double total = counts.Sum(),
            lone = counts.Where(count => count < Once).Sum(),
            average = total / Math.Max(1, counts.Count(count => count > 0));
        double Of(double count) =>
            count < (leaveOneOut ? Once : double.Epsilon) ? ContingencyTable.RawScore(lone, total, total + 1)
            : count < (leaveOneOut ? Once + 1 : Once) && average >= RowsPerLevel ? ContingencyTable.RawScore(lone, total, average)
            : 0;
        return Array.ConvertAll(counts, Of);
    }

    private IEnumerable<int[]> Emptiest(bool leaveOneOut) =>
        from each in rows.Combinations
        let deficit = leaveOneOut ? each.Deficit.LeftOut : each.Deficit.Fresh
        where deficit >= LeastDeficit
        orderby deficit descending
        select each.Features;
}
