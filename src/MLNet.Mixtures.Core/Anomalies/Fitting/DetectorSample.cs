using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The raw rows that a detector learns from and is calibrated on.</summary>
internal sealed record DetectorSample(double[][] Rows, double[] Weights, Scheduler Scheduler)
{
    /// <summary>So many rows in the tail set the share flagged to within a twelfth.</summary>
    private const int RowsInTail = 160;

    /// <summary>The rows that put so many in a tail of 1%.</summary>
    private const int Usual = 1 << 14;

    /// <summary>The position of every row.</summary>
    public int[] All { get; } = [.. Enumerable.Range(0, Rows.Length)];

    /// <summary>Every row is scored, so a million values bound the time; but a threshold needs some thousands of rows.</summary>
    public static int MostRows(int features) => Math.Clamp((1 << 20) / features, 1 << 12, 1 << 16);

    public static DetectorSample Of(RowStore rows) =>
        new([.. rows.Rows().Select(row => row.Values)], [.. rows.Weights()], rows.Scheduler);

    /// <summary>
    /// As many rows as a contamination needs, in random order and with weights that average 1. A weight that counts rows becomes
    /// that many copies, since holding one out must not hold out the rest.
    /// </summary>
    public static DetectorSample Shuffled(LocalRows all, double contamination, WeightKind weightKind, Random random)
    {
        int size = (int)Math.Min(Math.Max(RowsInTail / contamination, Usual), MostRows(all.Summary.FeatureCount));
        bool countsRows = weightKind == WeightKind.Frequency && all.Summary.FractionalWeightRows == 0;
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

    /// <summary>The distribution of a score over some of the rows.</summary>
    public TailTable TailsOf(int[] rows, Func<int, double> score) =>
        TailTable.Of([.. rows.Select(score)], Array.ConvertAll(rows, row => Weights[row]));
}
