using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Some of a sample's rows with each value as a class, and what combinations of features show in that form.</summary>
internal sealed class BinnedRows
{
    /// <summary>These bound the time to screen pairs: the features of either sort, the rows, and the cells of a table.</summary>
    private const int MostFeatures = 64,
        RowsToScreen = 4096,
        MostCells = 1 << 16;

    /// <summary>Triples are many, so they are among only so many features of so many classes. Point masses are as few.</summary>
    private const int MostFew = 16,
        MostClassesInTriple = 32;

    /// <summary>However much a row weighs, it shows only once that its values occur.</summary>
    private readonly double[] _weights;
    private readonly int[][] _classes;

    /// <param name="codings">The features.</param>
    /// <param name="sample">Their rows.</param>
    /// <param name="rows">Those of the rows that the codings went by.</param>
    public BinnedRows(DetectorCodings codings, DetectorSample sample, int[] rows)
    {
        var (features, scheduler) = (Enumerable.Range(0, codings.Features.Length).ToArray(), sample.Scheduler);
        _weights = Array.ConvertAll(rows, row => Math.Min(1, sample.Weights[row]));
        Axes = scheduler.Map(features, f => Axis.Of(codings.Features[f].Whole, () => codings.ColumnOf(f)));
        _classes = scheduler.Map(features, f => Array.ConvertAll(rows, row => Axes[f].ClassOf(sample.Rows[row][f])));
        Levelled = Array.FindAll(features, f => Axes[f].Coding is LevelCoding);
        Combinations = scheduler.Map(Candidates(), Screen);
    }

    public Axis[] Axes { get; }

    /// <summary>The features that have levels.</summary>
    public int[] Levelled { get; }

    /// <summary>The pairs and triples of features that may have empty cells.</summary>
    public Combination[] Combinations { get; }

    /// <summary>The weight in each combination of some features' classes, laid out as in a <see cref="CellScores"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public double[] Counts(int[] features, int mostRows = int.MaxValue)
    {
        var (last, width) = (_classes[features[^1]], Axes[features[^1]].Count);
        var counts = new double[CellScores.CellsOf(features, Axes)];
        for (int row = 0; row < Math.Min(mostRows, _weights.Length); row++)
        {
            var (cell, missing) = (0, last[row]);
            foreach (int f in features.AsSpan(..^1))
                (cell, missing) = (CellScores.Within(cell, Axes[f], _classes[f][row]), missing | _classes[f][row]);
            if (missing >= 0)
                counts[cell * width + last[row]] += _weights[row];
        }

        return counts;
    }

    public ContingencyTable Cross(int[] features, int mostRows = int.MaxValue) =>
        new(Counts(features, mostRows), CellScores.ShapeOf(features, Axes), Axes[features[^1]].Bins);

    /// <summary>A feature with levels goes with any other, and a point mass with any other number. Triples have only levels.</summary>
    private int[][] Candidates()
    {
        // A flag that is seldom set says little of other features, so the most varied go first.
        int[] varied = [.. Levelled.OrderBy(f => Counts([f]).Max()).Take(MostFeatures)],
            numbers = [.. Enumerable.Range(0, Axes.Length).Where(f => Axes[f].Bins > 0).Take(MostFeatures)],
            massed = [.. numbers.Where(f => Axes[f].HasPointMass).OrderBy(f => Counts([f]).Max()).Take(MostFew)],
            few = [.. varied.Where(f => Axes[f].Count <= MostClassesInTriple).Take(MostFew)];
        IEnumerable<int[]> pairs =
            from one in varied.Index()
            from other in varied.Skip(one.Index + 1).Concat(numbers)
            select new[] { one.Item, other };
        IEnumerable<int[]> masses = from one in massed from other in numbers where other != one select new[] { one, other };
        IEnumerable<int[]> triples =
            from one in few.Index()
            from two in few.Index().Skip(one.Index + 1)
            from three in few.Skip(two.Index + 1)
            select new[] { one.Item, two.Item, three };
        return
        [
            .. pairs.Where(pair => CellScores.CellsOf(pair, Axes) <= MostCells),
            .. masses,
            .. triples.Where(triple => CellScores.CellsOf(triple, Axes) <= Math.Min(RowsToScreen, _weights.Length)),
        ];
    }

    private Combination Screen(int[] features)
    {
        ContingencyTable table = Cross(features, RowsToScreen);
        bool isNumberByLevel = Axes[features[0]].Bins == 0 && Axes[features[^1]].Bins > 0;
        return new(features, table.Deficit, isNumberByLevel ? table.Information : null);
    }

    /// <param name="Features">As in a <see cref="CellScores"/>.</param>
    /// <param name="Deficit">That of their <see cref="ContingencyTable"/>.</param>
    /// <param name="Information">What the first tells of the last, if that is a number and the first has levels.</param>
    internal sealed record Combination(int[] Features, (double Fresh, double LeftOut) Deficit, double? Information);
}
