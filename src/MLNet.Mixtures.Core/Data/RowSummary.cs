using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>What was learned about all the rows while they were read. Summaries of partitions merge.</summary>
internal sealed record RowSummary
{
    public RowSummary(int features)
    {
        Minimums = [.. Enumerable.Repeat(double.PositiveInfinity, features)];
        Maximums = [.. Enumerable.Repeat(double.NegativeInfinity, features)];
    }

    /// <summary>The smallest value of each feature; +∞ if it was never observed.</summary>
    public double[] Minimums { get; init; }

    public double[] Maximums { get; init; }

    /// <summary>The number of rows kept.</summary>
    public long Count { get; set; }

    public double TotalWeight { get; set; }

    public double TotalSquaredWeight { get; set; }

    /// <summary>Kish's effective number of rows: so many of equal weight would give a mean as precise.</summary>
    public double EffectiveCount => TotalWeight / TotalSquaredWeight * TotalWeight;

    /// <summary>The rows whose weight is not a whole number.</summary>
    public long FractionalWeightRows { get; set; }

    /// <summary>The number of rows with each label.</summary>
    public long[] LabelRows { get; set; } = [];

    /// <summary>How many components the labels name: one more than the highest seen, unless more were declared.</summary>
    public int LabelCount => LabelRows.Length;

    /// <summary>The labels that no row has.</summary>
    public IEnumerable<int> UnusedLabels => Enumerable.Range(0, LabelCount).Where(label => LabelRows[label] == 0);

    public long IncompleteRows { get; set; }

    public long ZeroWeightRows { get; set; }

    /// <summary>Rows skipped for a negative or non-finite weight.</summary>
    public long BadWeightRows { get; set; }

    /// <summary>Rows skipped for an infinite feature.</summary>
    public long InfiniteRows { get; set; }

    public int FeatureCount => Minimums.Length;

    public bool IsConstant(int feature) =>
        Maximums[feature] - Minimums[feature] <= FeatureScale.SameValue * Math.Abs(Maximums[feature]);

    [MethodImpl(Jit.Inline)]
    public void Add<T>(ReadOnlySpan<T> row, double weight, int label)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (minimums, maximums) = (Minimums, Maximums);
        for (int f = 0; f < row.Length; f++)
        {
            double value = double.CreateTruncating(row[f]);
            if (value < minimums[f])
                minimums[f] = value;
            if (value > maximums[f])
                maximums[f] = value;
        }

        Count++;
        TotalWeight += weight;
        TotalSquaredWeight += weight * weight;
        FractionalWeightRows += double.IsInteger(weight) ? 0 : 1;
        if (label == Tile.NoLabel)
            return;
        DeclareLabels(label + 1);
        LabelRows[label]++;
    }

    /// <summary>Makes room for so many labels, whether or not any row has them.</summary>
    public void DeclareLabels(int count)
    {
        if (count > LabelCount)
            LabelRows = [.. LabelRows, .. new long[count - LabelCount]];
    }

    /// <summary>The summary once every weight has been multiplied by a factor.</summary>
    public RowSummary ScaleWeights(double factor) =>
        this with
        {
            TotalWeight = factor * TotalWeight,
            TotalSquaredWeight = factor * TotalSquaredWeight * factor,
        };

    public RowSummary Merge(RowSummary other) =>
        new(0)
        {
            Minimums = [.. Minimums.Zip(other.Minimums, Math.Min)],
            Maximums = [.. Maximums.Zip(other.Maximums, Math.Max)],
            Count = Count + other.Count,
            TotalWeight = TotalWeight + other.TotalWeight,
            TotalSquaredWeight = TotalSquaredWeight + other.TotalSquaredWeight,
            FractionalWeightRows = FractionalWeightRows + other.FractionalWeightRows,
            LabelRows =
            [
                .. Enumerable
                    .Range(0, Math.Max(LabelCount, other.LabelCount))
                    .Select(label => LabelRows.ElementAtOrDefault(label) + other.LabelRows.ElementAtOrDefault(label)),
            ],
            IncompleteRows = IncompleteRows + other.IncompleteRows,
            ZeroWeightRows = ZeroWeightRows + other.ZeroWeightRows,
            BadWeightRows = BadWeightRows + other.BadWeightRows,
            InfiniteRows = InfiniteRows + other.InfiniteRows,
        };
}
