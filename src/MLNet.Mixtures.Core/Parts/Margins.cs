using System.Runtime.CompilerServices;
using MLNet.Mixtures.Algebra;
using MLNet.Mixtures.Basics;
using MLNet.Mixtures.Coding;

namespace MLNet.Mixtures.Parts;

/// <summary>One component's parameters for all the independent features. It is immutable.</summary>
internal sealed class Margins(MarginLayout layout, double[] parameters)
{
    public MarginLayout Layout { get; } = layout;

    public double[] Parameters { get; } = parameters;

    /// <summary>What <see cref="Margin.Tabulate"/> writes, and then a zero for a missing level. Threads that race make the same.</summary>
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

    /// <summary>The log-density of one encoded row's independent features.</summary>
    [MethodImpl(Jit.Hot)]
    public double LogDensity(ReadOnlySpan<double> row)
    {
        double[] table = Table;
        double total = 0;
        for (int f = 0; f < Layout.Count; f++)
        {
            double value = row[Layout.FirstLine + f];
            if (value != TableCoding.Absent)
                total += f < Layout.LevelledCount ? table[Layout.Start(f) + (int)value] : Normal(table, Layout.Start(f), value);
        }

        return total;
    }

    /// <summary>The log-density of a normal feature whose part of a table starts at a slot.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Normal(double[] table, int slot, double value)
    {
        double offset = value - table[slot + 1];
        return table[slot] - double.MinNative(table[slot + 2] * offset * offset, 1e290);
    }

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
