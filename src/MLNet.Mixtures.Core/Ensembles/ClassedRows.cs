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

    /// <summary>However much a row weighs, it shows only once that its values occur.</summary>
    private readonly double[] _weights;
    private readonly int[][] _classes;

    /// <param name="codings">The features.</param>
    /// <param name="sample">Their rows.</param>
    /// <param name="rows">Those of the rows that the codings went by.</param>
    public ClassedRows(DetectorCodings codings, DetectorSample sample, int[] rows)
    {
        var (features, scheduler) = (Enumerable.Range(0, codings.Features.Length).ToArray(), sample.Scheduler);
        _weights = Array.ConvertAll(rows, row => Math.Min(1, sample.Weights[row]));
        Axes = scheduler.Map(features, f => Axis.Of(codings.Features[f].Whole, () => codings.ColumnOf(f)));
        _classes = scheduler.Map(features, f => Array.ConvertAll(rows, row => Axes[f].ClassOf(sample.Rows[row][f])));
        Levelled = Array.FindAll(features, f => Axes[f].Coding is LevelCoding);
        Pairs = Screen(scheduler);
    }

    public Axis[] Axes { get; }

    /// <summary>The features that have levels.</summary>
    public int[] Levelled { get; }

    /// <summary>Each of those with each other feature, and what their <see cref="Crosstab"/> says.</summary>
    public (int One, int Other, (double Fresh, double Own) Emptiness, double Information)[] Pairs { get; }

    /// <summary>The weight in each class of a feature.</summary>
    public double[] Counts(int feature)
    {
        var (counts, classes) = (new double[Axes[feature].Count], _classes[feature]);
        for (int i = 0; i < classes.Length; i++)
        {
            if (classes[i] != Axis.None)
                counts[classes[i]] += _weights[i];
        }

        return counts;
    }

    public Crosstab Cross(int one, int other, int mostRows = int.MaxValue) =>
        new((Axes[one], _classes[one]), (Axes[other], _classes[other]), _weights.AsSpan(0, Math.Min(mostRows, _weights.Length)));

    private (int, int, (double, double), double)[] Screen(Scheduler scheduler)
    {
        // A flag that is seldom set says little of other features, so the most varied go first.
        int[] varied = [.. Levelled.OrderBy(f => Counts(f).Max()).Take(MostFeatures)],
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
                Crosstab table = Cross(pair.One, pair.Other, RowsToScreen);
                return (pair.One, pair.Other, table.Emptiness, table.Information);
            }
        );
    }
}
