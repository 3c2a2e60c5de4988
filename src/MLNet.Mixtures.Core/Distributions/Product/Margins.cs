using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>One component's parameters for all the independent features. It is immutable.</summary>
internal sealed class Margins(MarginLayout layout, double[] parameters)
{
    /// <summary>A log-density lies no further below its peak, so that sums of them stay finite.</summary>
    public const double GreatestFall = 1e290;

    public MarginLayout Layout { get; } = layout;

    public double[] Parameters { get; } = parameters;

    /// <summary>
    /// What <see cref="Margin.Tabulate"/> writes, and then a zero for a missing level. Threads that race make the same.
    /// </summary>
    public double[] Table
    {
        get
        {
            if (field is not null)
                return field;

            var table = new double[Layout.Size + 1];
            for (int f = 0; f < Layout.Count; f++)
                Layout.Margins[f].Tabulate(this[f], table.AsSpan(Layout[f]));
            return field = table;
        }
    }

    public ReadOnlySpan<double> this[int feature] => Parameters.AsSpan(Layout[feature]);

    /// <summary>The parameters of the feature on a line of an encoded row.</summary>
    public ReadOnlySpan<double> AtLine(int line) => this[line - Layout.FirstLine];

    /// <summary>Those that fit some statistics. With none, levels are equally likely and normal features standard.</summary>
    [MethodImpl(Jit.Hot)]
    public static Margins Of(MarginLayout layout, double[] sums, double support)
    {
        var parameters = new double[layout.Size];
        for (int f = 0; f < layout.Count; f++)
            layout.Margins[f].Estimate(sums.AsSpan(layout[f]), support, parameters.AsSpan(layout[f]));
        return new(layout, parameters);
    }

    /// <summary>The statistics of rows that follow these exactly.</summary>
    [MethodImpl(Jit.Hot)]
    public double[] Expect(double support)
    {
        var sums = new double[Layout.Size];
        for (int f = 0; f < Layout.Count; f++)
            Layout.Margins[f].Expect(this[f], support, sums.AsSpan(Layout[f]));
        return sums;
    }

    /// <summary>The statistics of one such row, in which every feature is observed.</summary>
    public double[] OneRow()
    {
        var sums = new double[Layout.Size];
        for (int f = 0; f < Layout.Count; f++)
            Layout.Margins[f].ExpectOne(this[f], sums.AsSpan(Layout[f]));
        return sums;
    }

    /// <summary>These, with half of each feature's probability moved to an encoded row's level.</summary>
    public Margins HalfwayTo(double[] row)
    {
        double[] parameters = [.. Parameters];
        for (int f = 0; f < Layout.LevelledCount; f++)
        {
            if (row[Layout.FirstLine + f] is var code && code == TableCoding.Absent)
                continue;

            Span<double> levels = parameters.AsSpan(Layout[f]);
            for (int level = 0; level < levels.Length; level++)
                levels[level] = (levels[level] + (level == code ? 1 : 0)) / 2;
        }

        return new(Layout, parameters);
    }

    public double LogLikelihood(double[] sums, int feature) =>
        Layout.Margins[feature].LogLikelihood(sums.AsSpan(Layout[feature]), this[feature]);

    [MethodImpl(Jit.Hot)]
    public double LogLikelihood(double[] sums)
    {
        // A level's logarithm is already in the table.
        int levels = Layout.Start(Layout.LevelledCount);
        double total = Vectors.Dot(sums.AsSpan(0, levels), Table);
        for (int f = Layout.LevelledCount; f < Layout.Count; f++)
            total += LogLikelihood(sums, f);
        return total;
    }

    /// <summary>The log-density of a normal feature whose part of a table starts at a slot.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Normal(double[] table, int slot, double value) =>
        Normal(table[slot], table[slot + 1], table[slot + 2], value);

    [MethodImpl(Jit.Inline)]
    public static double Normal(double logPeak, double mean, double halfPrecision, double value) =>
        logPeak - double.MinNative(halfPrecision * (value - mean) * (value - mean), GreatestFall);

    [MethodImpl(Jit.Hot)]
    public void MoveTo(Margins other, double scale, Span<double> move)
    {
        for (int f = 0; f < Layout.Count; f++)
            Layout.Margins[f].Move(this[f], other[f], move[Layout[f]]);
        foreach (ref double each in move)
            each *= scale;
    }

    /// <summary>Bhattacharyya's distance: exactly for levels, and for normal features as far as it is small.</summary>
    public double DistanceTo(Margins other)
    {
        var (there, back, total) = (new double[Layout.Size], new double[Layout.Size], 0.0);
        MoveTo(other, 1, there);
        other.MoveTo(this, 1, back);
        for (int f = 0; f < Layout.Count; f++)
        {
            double Eighth(double[] move) => Vectors.Dot(move.AsSpan(Layout[f]), move.AsSpan(Layout[f])) / 8;
            total +=
                f < Layout.LevelledCount ? -Math.Log(Math.Max(1 - Eighth(there), 1e-15)) : Math.Min(Eighth(there), Eighth(back));
        }

        return total;
    }

    [MethodImpl(Jit.Hot)]
    public Margins Follow(ReadOnlySpan<double> move, double scale)
    {
        var to = new double[Layout.Size];
        for (int f = 0; f < Layout.Count; f++)
            Layout.Margins[f].Follow(this[f], move[Layout[f]], scale, to.AsSpan(Layout[f]));
        return new(Layout, to);
    }
}
