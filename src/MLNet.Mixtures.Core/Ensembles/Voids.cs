using System.Runtime.CompilerServices;
using MLNet.Mixtures.Basics;

namespace MLNet.Mixtures.Ensembles;

/// <summary>The surprise of each class of one feature, or of each pair of classes of two; 0 where there is no void.</summary>
/// <param name="One">A feature with levels.</param>
/// <param name="Other">Any other feature, or the same one for its levels alone.</param>
/// <param name="Surprises">For each class of the one, a line with a value for each class of the other, or just one value.</param>
internal sealed record VoidTable(int One, int Other, double[][] Surprises)
{
    public bool IsPair => One != Other;

    [MethodImpl(Jit.Inline)]
    public double At(int[] classes) =>
        classes[One] == Axis.None || classes[Other] == Axis.None ? 0 : Surprises[classes[One]][IsPair ? classes[Other] : 0];
}

/// <summary>
/// What the training rows never or hardly ever have: levels, and pairs of values. A mixture of a few dozen components
/// cannot hold all of these, and in its density one of them would be lost among the other features.
/// </summary>
/// <param name="Axes">One for each feature of the table.</param>
/// <param name="Tables">The voids.</param>
internal sealed record Voids(Axis[] Axes, VoidTable[] Tables)
{
    private readonly int[] _used = [.. Tables.SelectMany(table => new[] { table.One, table.Other }).Distinct()];

    /// <summary>Writes a raw row's classes, and returns the surprise of the worst void that it lies in, and of the worst level.</summary>
    [MethodImpl(Jit.Hot)]
    public (double Any, double Levels) Surprises(double[] row, int[] classes)
    {
        foreach (int f in _used)
            classes[f] = Axes[f].ClassOf(row[f]);
        var (levels, pairs) = (0.0, 0.0);
        foreach (VoidTable table in Tables)
        {
            if (table.IsPair)
                pairs = double.MaxNative(pairs, table.At(classes));
            else
                levels = double.MaxNative(levels, table.At(classes));
        }

        return (Math.Max(levels, pairs), levels);
    }

    /// <summary>The feature whose level is the most surprising alone.</summary>
    public int OddestLevel(int[] classes) => Tables.Where(table => !table.IsPair).MaxBy(table => table.At(classes))!.One;

    /// <summary>
    /// A void is worth a square of twice its surprise, which its features share. The one at fault lies in the most of them.
    /// </summary>
    public void AddBlame(int[] classes, Span<double> totals)
    {
        foreach (VoidTable table in Tables)
        {
            totals[table.One] += table.At(classes);
            totals[table.Other] += table.At(classes);
        }
    }

    /// <summary>The blame that a feature would get in another class.</summary>
    public double BlameWith(int[] classes, int feature, int other)
    {
        int[] changed = [.. classes];
        changed[feature] = other;
        return Tables.Where(table => table.One == feature || table.Other == feature).Sum(table => table.At(changed));
    }
}
