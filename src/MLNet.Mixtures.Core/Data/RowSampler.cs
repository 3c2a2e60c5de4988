using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>Draws weighted samples that stand for all the rows of a store.</summary>
internal static class RowSampler
{
    /// <summary>A guided sample adds one badly explained row for every eight that are drawn.</summary>
    private const int DrawnPerOddRow = 8;

    /// <summary>
    /// This many rows of each label are in every sample, since a few labels among millions of rows decide which
    /// component is which.
    /// </summary>
    private const int RowsPerLabel = 32;

    /// <inheritdoc cref="ITrainingRows.Sample"/>
    public static RowStore Sample(RowStore rows, int size, int seed, Mixture? guide)
    {
        if (rows.Count <= size)
            return rows;

        long[] certain =
        [
            .. FirstOfEachLabel(rows)
                .Union(guide is null ? [] : LeastLikely(rows, guide, Math.Max(1, size / DrawnPerOddRow)))
                .Order(),
        ];
        return rows.Select(Draw(rows, size, certain, new Random(seed)));
    }

    /// <summary>
    /// Cuts the running total of weight into equal strata and draws once from each, so that sorted rows are covered
    /// evenly and heavy rows are not missed. The certain rows are taken as they are.
    /// </summary>
    private static IEnumerable<RowChoice> Draw(RowStore rows, int size, long[] certain, Random random)
    {
        double width = rows.TotalWeight / size,
            total = 0,
            next = random.NextDouble() * width;
        long row = 0;
        int stratum = 0,
            taken = 0;
        foreach (double weight in rows.Weights())
        {
            if (taken < certain.Length && certain[taken] == row)
            {
                taken++;
                yield return new(row++);
                continue;
            }

            int draws = 0;
            for (total += weight; next < total; draws++)
                next = (++stratum + random.NextDouble()) * width;
            if (draws > 0)
                yield return new(row, draws * width / weight);
            row++;
        }
    }

    private static IEnumerable<long> FirstOfEachLabel(RowStore rows)
    {
        var (reader, seen) = (new RowGroupReader(), new Dictionary<int, int>());
        foreach (var rowGroup in rows.RowGroups.Where(rowGroup => rowGroup.Labels is not null))
        {
            reader.Open(rows, rowGroup);
            for (int row = 0; row < rowGroup.Count; row++)
            {
                int label = reader.Label(row);
                if (label != Tile.NoLabel && seen.GetValueOrDefault(label) is < RowsPerLabel and int count)
                {
                    seen[label] = count + 1;
                    yield return rowGroup.FirstRow + row;
                }
            }
        }
    }

    /// <summary>The positions of the rows with the lowest density.</summary>
    private static IEnumerable<long> LeastLikely(RowStore rows, Mixture guide, int count)
    {
        // Ties are broken by position, so the outcome does not depend on the order in which threads arrive.
        var kept = new PriorityQueue<long, (double NegativeLogDensity, long Row)>();
        double bar = double.NegativeInfinity;
        rows.VisitPosteriors(guide, evaluator =>
        {
            ReadOnlySpan<double> logDensities = evaluator.LogDensities[..evaluator.Tile.Count];
            for (int i = 0; i < logDensities.Length; i++)
            {
                if (-logDensities[i] < Volatile.Read(ref bar))
                    continue;

                lock (kept)
                {
                    long row = evaluator.Tile.FirstRow + i;
                    kept.Enqueue(row, (-logDensities[i], row));
                    if (kept.Count > count && kept.TryDequeue(out _, out var dropped))
                        Volatile.Write(ref bar, dropped.NegativeLogDensity);
                }
            }
        });
        return kept.UnorderedItems.Select(item => item.Element);
    }
}
