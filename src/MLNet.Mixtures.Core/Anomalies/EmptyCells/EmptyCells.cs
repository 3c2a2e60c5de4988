using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// What the training rows never or hardly ever have: levels, and combinations of values. A mixture of a few dozen components
/// cannot hold all of these, and in its density one of them would be lost among the other features.
/// </summary>
/// <param name="Axes">One for each feature of the table.</param>
/// <param name="Tables">The voids.</param>
internal sealed record EmptyCells(Axis[] Axes, CellScores[] Tables)
{
    private readonly int[] _used = [.. Tables.SelectMany(table => table.Features).Distinct()];

    /// <summary>Writes a raw row's classes, and returns the surprise of its worst void of any sort, and of its worst level.</summary>
    [MethodImpl(Jit.Hot)]
    public (double Any, double Levels) RawScores(double[] row, int[] classes)
    {
        foreach (int f in _used)
            classes[f] = Axes[f].ClassOf(row[f]);
        var (any, levels) = (0.0, 0.0);
        foreach (CellScores table in Tables)
        {
            if (table.At(Axes, classes) is > 0 and double surprise)
                (any, levels) = (Math.Max(any, surprise), table.Features is [_] ? Math.Max(levels, surprise) : levels);
        }

        return (any, levels);
    }

    /// <summary>The feature whose level is the most surprising alone.</summary>
    public int OddestLevel(int[] classes) =>
        Tables.Where(table => table.Features is [_]).MaxBy(table => table.At(Axes, classes))!.Features[0];

    /// <summary>
    /// A void is worth a square of twice its surprise, which its features share. The one at fault lies in the most of them.
    /// </summary>
    public void AddBlame(int[] classes, Span<double> totals)
    {
        foreach (CellScores table in Tables)
        {
            double share = 2 * table.At(Axes, classes) / table.Features.Length;
            foreach (int f in table.Features)
                totals[f] += share;
        }
    }

    /// <summary>The blame that a feature would get in another class.</summary>
    public double BlameWith(int[] classes, int feature, int other)
    {
        int[] changed = [.. classes];
        changed[feature] = other;
        return Tables.Where(table => table.Features.Contains(feature)).Sum(table => table.At(Axes, changed));
    }
}
