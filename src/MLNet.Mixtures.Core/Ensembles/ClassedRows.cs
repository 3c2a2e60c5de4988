using MLNet.Mixtures.Coding;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Ensembles;

/// <summary>Some of a sample's rows with each value as a class, and what pairs of features show in that form.</summary>
internal sealed class ClassedRows
{
    /// <summary>Pairs are sought among so many features of either sort, on so many rows, in tables of so many cells.</summary>
    private const int MostFeatures = 64,
        RowsToScreen = 4096,
        MostCells = 1 << 16;

    private readonly DetectorSample _sample;
    private readonly int[] _rows;
    private readonly int[][] _classes;

    /// <param name="codings">The features.</param>
    /// <param name="sample">Their rows.</param>
    /// <param name="rows">Those of the rows that the codings went by.</param>
    public ClassedRows(DetectorCodings codings, DetectorSample sample, int[] rows)
    {
        var (features, scheduler) = (Enumerable.Range(0, codings.Features.Length).ToArray(), sample.Scheduler);
        (_sample, _rows) = (sample, rows);
        Axes = scheduler.Map(features, f => Axis.Of(codings.Features[f].Whole, () => codings.ColumnOf(f)));
        _classes = scheduler.Map(features, f => Array.ConvertAll(rows, row => Axes[f].ClassOf(sample.Rows[row][f])));
        Levelled = Array.FindAll(features, f => Axes[f].Coding is LevelCoding);
        Pairs = Screen([.. WeightsOf(_ => true).Take(RowsToScreen)], scheduler);
    }

    public Axis[] Axes { get; }

    /// <summary>The features that have levels.</summary>
    public int[] Levelled { get; }

    /// <summary>Each of those with each other feature, and what their <see cref="Crosstab"/> says.</summary>
    public (int One, int Other, double Emptiness, double Information)[] Pairs { get; }

    /// <summary>The weight of each of these rows, or 0 if its position in the sample is not allowed.</summary>
    public double[] WeightsOf(Func<int, bool> isAllowed) =>
        Array.ConvertAll(_rows, row => isAllowed(row) ? _sample.Weights[row] : 0);

    /// <summary>The weight in each class of a feature.</summary>
    public double[] Counts(int feature, double[] weights)
    {
        var (counts, classes) = (new double[Axes[feature].Count], _classes[feature]);
        for (int i = 0; i < weights.Length; i++)
        {
            if (classes[i] != Axis.None)
                counts[classes[i]] += weights[i];
        }

        return counts;
    }

    public Crosstab Cross(int one, int other, double[] weights) =>
        new((Axes[one], _classes[one]), (Axes[other], _classes[other]), weights);

    private (int, int, double, double)[] Screen(double[] weights, Scheduler scheduler)
    {
        // A flag that is seldom set says little of other features, so the most varied go first.
        int[] varied = [.. Levelled.OrderBy(f => Counts(f, weights).Max()).Take(MostFeatures)],
            others = [.. varied, .. Enumerable.Range(0, Axes.Length).Where(f => Axes[f].Bins > 0).Take(MostFeatures)];
        (int One, int Other)[] pairs =
        [
            .. from one in varied.Index()
            from other in others.Skip(one.Index + 1)
            where Axes[one.Item].Count * Axes[other].Count <= MostCells
            select (one.Item, other),
        ];
        return scheduler.Map(
            pairs,
            pair =>
            {
                Crosstab table = Cross(pair.One, pair.Other, weights);
                return (pair.One, pair.Other, table.Emptiness, table.Information);
            }
        );
    }
}
