using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The raw rows that a table's detector learns from, in random order, with weights that average 1.</summary>
internal sealed record DetectorSample(double[][] Rows, double[] Weights, Scheduler Scheduler)
{
    /// <summary>So many rows in the tail set the share flagged to within a twelfth.</summary>
    private const int RowsInTail = 160;

    /// <summary>The rows drawn where the contamination asks for no more, and the most.</summary>
    private const int Usual = 1 << 14,
        Most = 1 << 16;

    public int Count => Rows.Length;

    /// <summary>A weight that counts rows becomes that many copies, since holding one out must not hold out the rest.</summary>
    public static DetectorSample Of(LocalRows all, AnomalyOptions options, Random random)
    {
        int size = (int)
            Math.Min(
                Math.Clamp(RowsInTail / options.Contamination, Usual, Most),
                Math.Max(4096, (1 << 20) / all.Summary.FeatureCount)
            );
        bool countsRows = options.WeightKind == WeightKind.Frequency && all.Summary.FractionalWeightRows == 0;
        (double[] Values, double Weight)[] rows =
        [
            .. from row in all.Sample(size, random.Next()).Rows()
            let copies = countsRows ? Math.Max(1, (int)Math.Round(row.Weight / Math.Max(1, all.TotalWeight / size))) : 1
            from copy in Enumerable.Repeat((row.Values, row.Weight / copies), copies)
            select copy,
        ];
        random.Shuffle(rows);
        double mean = rows.Average(row => row.Weight);
        return new([.. rows.Select(row => row.Values)], [.. rows.Select(row => row.Weight / mean)], all.Store.Scheduler);
    }

    /// <summary>Some of the rows, as a function changes them.</summary>
    public RowStore Store(IEnumerable<int> rows, int features, Func<double[], double[]> change) =>
        RowStore.Of(rows.Select(row => (change(Rows[row]), Weights[row], Tile.NoLabel)), features, Scheduler);
}
