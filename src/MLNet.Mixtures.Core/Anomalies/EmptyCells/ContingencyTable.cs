using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The rows in each combination of some features' classes, beside what independence of any two would give.</summary>
/// <remarks>
/// A cell's depth is the rows expected over those found, each plus one. An empty cell's score is −log of the share of rows that
/// fell in one as deep, each judged without itself, which is Good and Turing's estimate for fresh rows. The log of its depth is
/// added, to break ties.
/// </remarks>
internal sealed class ContingencyTable
{
    /// <summary>A cell counts as empty with up to this share of the rows expected, so that a few errors do not fill it.</summary>
    private const double MostShare = 0.05;

    private readonly int[] _shape;
    private readonly int _bins;
    private readonly double[] _counts,
        _expected;
    private readonly double _total;

    /// <param name="counts">The rows in each cell, laid out as in a <see cref="CellScores"/>.</param>
    /// <param name="shape">The number of classes of each feature.</param>
    /// <param name="bins">How many of the last feature's classes are in order.</param>
    public ContingencyTable(double[] counts, int[] shape, int bins)
    {
        (_counts, _shape, _bins, _total) = (counts, shape, bins, counts.Sum());

        // The least for any two features, so that three have no empty cell where two of them have one.
        _expected = [.. Enumerable.Repeat(double.PositiveInfinity, counts.Length)];
        double[][] sums = [.. shape.Select((_, axis) => Summed(counts, axis))];
        for (int one = 1; one < shape.Length; one++)
        {
            for (int other = 0; other < one; other++)
                LowerTo(sums[one], sums[other], Summed(sums[one], other));
        }
    }

    /// <summary>
    /// The most that the empty cells from some depth on were expected to hold, for each row that they do hold and one more; as all the
    /// rows show it, and as they would without the one that is judged.
    /// </summary>
    public (double Fresh, double LeftOut) Deficit =>
        Walk()
            .Select(each => (each.IsEmpty, Ratio: each.Expected / (each.Found + 1)))
            .Aggregate((Fresh: 0.0, LeftOut: 0.0), (most, each) =>
                (Math.Max(most.Fresh, each.IsEmpty ? each.Ratio : 0), Math.Max(most.LeftOut, each.Ratio))
            );

    /// <summary>The mutual information of two features, less what chance would give.</summary>
    public double Information =>
        (
            _counts.Select((count, cell) => count > 0 ? count * Math.Log(count / _expected[cell]) : 0).Sum()
            - (ClassesSeen(0) - 1) * (ClassesSeen(1) - 1) / 2.0
        ) / Math.Max(1, _total);

    /// <summary>A row that breaks what all n rows kept to is odder than any of them, so that counts as once in n².</summary>
    public static double RawScore(double found, double rows, double depth) =>
        Math.Max(0, Math.Log((rows + 1) / (found + 1 / (rows + 1)) * depth));

    /// <inheritdoc cref="CellScores.RawScores"/>
    /// <param name="leaveOneOut">Whether they are for the rows that were counted, each without itself.</param>
    public double[] RawScores(bool leaveOneOut)
    {
        var scores = new double[_counts.Length];
        foreach (var (cell, depth, _, found, _) in Walk().Where(each => each.IsEmpty != (leaveOneOut && _counts[each.Cell] > 0)))
            scores[cell] = RawScore(found, _total, depth);
        return scores;
    }

    /// <summary>
    /// The empty cells, and the cells that would be empty without one of their rows, deepest first. Each has what the empty cells so far were
    /// expected to hold, and the other rows found in them.
    /// </summary>
    private IEnumerable<(int Cell, double Depth, double Expected, double Found, bool IsEmpty)> Walk()
    {
        var (depths, cells) = ByDepth();
        var (mass, found) = (0.0, 0.0);
        for (int i = cells.Length - 1; i >= 0; i--)
        {
            var (cell, isEmpty) = cells[i];
            (mass, found) = isEmpty ? (mass + _expected[cell], found) : (mass, found + _counts[cell]);
            yield return isEmpty
                ? (cell, depths[i], mass, found, true)
                : (cell, depths[i], mass + _expected[cell], found - Math.Min(1, _counts[cell]), false);
        }
    }

    /// <summary>The same by rising depth. A cell with a row counts as deeper than the empty cells that it ties with.</summary>
    [MethodImpl(Jit.Hot)]
    private (double[] Depths, (int Cell, bool IsEmpty)[] Cells) ByDepth()
    {
        var (depths, cells) = (new List<double>(), new List<(int, bool)>());
        for (int cell = 0; cell < _counts.Length; cell++)
        {
            var (count, expected) = Around(cell);
            if (_expected[cell] > 0 && count <= MostShare * expected)
            {
                depths.Add((expected + 1) / (count + 1));
                cells.Add((cell, true));
            }

            if (_counts[cell] > 0 && count - 1 <= MostShare * expected)
            {
                depths.Add(Math.BitIncrement((expected + 1) / Math.Max(1, count)));
                cells.Add((cell, false));
            }
        }

        var sorted = (Depths: depths.ToArray(), Cells: cells.ToArray());
        Array.Sort(sorted.Depths, sorted.Cells);
        return sorted;
    }

    private int StrideOf(int axis) => _shape.Skip(axis + 1).Aggregate(1, (product, size) => product * size);

    private int ClassesSeen(int axis)
    {
        int stride = StrideOf(axis);
        return _counts.Index().Where(each => each.Item > 0).DistinctBy(each => each.Index / stride % _shape[axis]).Count();
    }

    /// <summary>For each cell, the sum over the cells that differ from it only in one feature.</summary>
    [MethodImpl(Jit.Hot)]
    private double[] Summed(double[] table, int axis)
    {
        var (sums, stride) = (new double[table.Length], StrideOf(axis));
        int block = stride * _shape[axis];
        for (int start = 0; start < table.Length; start += block)
        {
            for (int first = start; first < start + stride; first++)
            {
                double sum = 0;
                for (int cell = first; cell < start + block; cell += stride)
                    sum += table[cell];
                for (int cell = first; cell < start + block; cell += stride)
                    sums[cell] = sum;
            }
        }

        return sums;
    }

    [MethodImpl(Jit.Hot)]
    private void LowerTo(double[] overOne, double[] overOther, double[] overBoth)
    {
        for (int cell = 0; cell < _expected.Length; cell++)
        {
            double independent = overBoth[cell] > 0 ? overOne[cell] * overOther[cell] / overBoth[cell] : 0;
            _expected[cell] = Math.Min(_expected[cell], independent);
        }
    }

    /// <summary>A bin counts with those on either side, or the edge of every cluster would be an empty cell.</summary>
    private (double Count, double Expected) Around(int cell)
    {
        var (column, count, expected) = (cell % _shape[^1], _counts[cell], _expected[cell]);
        if (column > 0 && column < _bins)
            (count, expected) = (count + _counts[cell - 1], expected + _expected[cell - 1]);
        return column + 1 < _bins ? (count + _counts[cell + 1], expected + _expected[cell + 1]) : (count, expected);
    }
}
