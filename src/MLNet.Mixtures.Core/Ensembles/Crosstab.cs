using System.Runtime.CompilerServices;
using MLNet.Mixtures.Basics;

namespace MLNet.Mixtures.Ensembles;

/// <summary>The rows in each pair of classes of two features, beside what independent features would give.</summary>
/// <remarks>
/// A void's surprise is −log of the share of rows that fell in a void as deep, each judged without itself, which is Good and
/// Turing's estimate for fresh rows. The log of its depth is added, to break ties.
/// </remarks>
internal sealed class Crosstab
{
    /// <summary>A void has at most this share of the rows that were expected.</summary>
    private const double MostShare = 0.05;

    private readonly Axis _other;

    /// <summary>The first feature's classes are the lines.</summary>
    private readonly double[] _counts,
        _lines,
        _columns;
    private readonly double _total;

    /// <param name="one">A feature with levels, and its class in each row.</param>
    /// <param name="other">Another feature.</param>
    /// <param name="weights">Those of the first rows, which are all that count.</param>
    [MethodImpl(Jit.Hot)]
    public Crosstab((Axis Axis, int[] Classes) one, (Axis Axis, int[] Classes) other, ReadOnlySpan<double> weights)
    {
        (_other, _lines, _columns) = (other.Axis, new double[one.Axis.Count], new double[other.Axis.Count]);
        _counts = new double[_lines.Length * _columns.Length];
        for (int row = 0; row < weights.Length; row++)
        {
            if ((one.Classes[row] | other.Classes[row]) >= 0)
                _counts[one.Classes[row] * _columns.Length + other.Classes[row]] += weights[row];
        }

        for (int cell = 0; cell < _counts.Length; cell++)
        {
            _lines[cell / _columns.Length] += _counts[cell];
            _columns[cell % _columns.Length] += _counts[cell];
            _total += _counts[cell];
        }
    }

    /// <summary>
    /// The most that the voids from some depth on were expected to hold, for each row that they do hold and one more; as all the
    /// rows show it, and as they would without the one that is judged.
    /// </summary>
    public (double Fresh, double Own) Emptiness =>
        Walk()
            .Select(each => (each.IsVoid, Ratio: each.Expected / (each.Strays + 1)))
            .Aggregate(
                (Fresh: 0.0, Own: 0.0),
                (most, each) => (Math.Max(most.Fresh, each.IsVoid ? each.Ratio : 0), Math.Max(most.Own, each.Ratio))
            );

    /// <summary>The mutual information of the two features, less what chance would give.</summary>
    public double Information =>
        (
            _counts.Select((count, cell) => count > 0 ? count * Math.Log(count / ExpectedIn(cell)) : 0).Sum()
            - (_lines.Count(line => line > 0) - 1) * (_columns.Count(column => column > 0) - 1) / 2.0
        ) / Math.Max(1, _total);

    /// <summary>A row that breaks what all n rows kept to is odder than any of them, so that counts as once in n².</summary>
    public static double Surprise(double strays, double rows, double depth) =>
        Math.Max(0, Math.Log((rows + 1) / (strays + 1 / (rows + 1)) * depth));

    /// <inheritdoc cref="VoidTable.Surprises"/>
    /// <param name="forOwnRows">Whether they are for the rows that were counted, each without itself.</param>
    public double[][] Surprises(bool forOwnRows)
    {
        var surprises = new double[_counts.Length];
        foreach (var (cell, depth, _, strays, _) in Walk().Where(each => each.IsVoid != (forOwnRows && _counts[each.Cell] > 0)))
            surprises[cell] = Surprise(strays, _total, depth);
        return [.. surprises.Chunk(_other.Count)];
    }

    /// <summary>
    /// The voids, and the cells that would be voids without one of their rows, deepest first. Each has what the voids so far were
    /// expected to hold, and the other strays so far.
    /// </summary>
    private IEnumerable<(int Cell, double Depth, double Expected, double Strays, bool IsVoid)> Walk()
    {
        List<(double Depth, bool IsVoid, int Cell)> found = [];
        for (int cell = 0; cell < _counts.Length; cell++)
        {
            var (count, expected) = Around(cell);
            if (ExpectedIn(cell) > 0 && count <= MostShare * expected)
                found.Add(((expected + 1) / (count + 1), true, cell));
            if (_counts[cell] > 0 && count - 1 <= MostShare * expected)
                found.Add(((expected + 1) / Math.Max(1, count), false, cell));
        }

        var (mass, strays) = (0.0, 0.0);
        foreach (var (depth, isVoid, cell) in found.OrderByDescending(each => each.Depth).ThenBy(each => each.IsVoid))
        {
            (mass, strays) = isVoid ? (mass + ExpectedIn(cell), strays) : (mass, strays + _counts[cell]);
            yield return isVoid
                ? (cell, depth, mass, strays, true)
                : (cell, depth, mass + ExpectedIn(cell), strays - Math.Min(1, _counts[cell]), false);
        }
    }

    private double ExpectedIn(int cell) => _lines[cell / _columns.Length] * _columns[cell % _columns.Length] / _total;

    /// <summary>A bin counts with those on either side, or the edge of every cluster would be a void.</summary>
    private (double Count, double Expected) Around(int cell)
    {
        var (column, count, expected) = (cell % _columns.Length, _counts[cell], ExpectedIn(cell));
        if (column > 0 && column < _other.Bins)
            (count, expected) = (count + _counts[cell - 1], expected + ExpectedIn(cell - 1));
        return column + 1 < _other.Bins ? (count + _counts[cell + 1], expected + ExpectedIn(cell + 1)) : (count, expected);
    }
}
