using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>The margins of all a mixture's components, laid out to score a single row.</summary>
internal sealed class MarginPanel(Margins[] components)
{
    private readonly MarginLayout _layout = components[0].Layout;

    /// <summary>Slot by slot of <see cref="Margins.Table"/>, a value for each component.</summary>
    private readonly double[] _tables = Transposed(components);

    /// <summary>Adds each component's log-density of an encoded row's independent features.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddLogDensities(ReadOnlySpan<double> row, Span<double> terms)
    {
        for (int f = 0; f < _layout.Count; f++)
        {
            var (value, start) = (row[_layout.FirstLine + f], _layout.Start(f));
            if (value == TableCoding.Absent)
                continue;

            if (f < _layout.LevelledCount)
                Vectors.AddScaled(terms, 1, _tables.AsSpan((start + (int)value) * terms.Length, terms.Length));
            else
                AddNormal(_tables.AsSpan(start * terms.Length, 3 * terms.Length), value, terms);
        }
    }

    /// <summary><see cref="Margins.Normal(double, double, double, double)"/>, with components in the lanes.</summary>
    [MethodImpl(Jit.Hot)]
    private static void AddNormal(ReadOnlySpan<double> table, double value, Span<double> terms)
    {
        var (count, j) = (terms.Length, 0);
        for (; j + Vector<double>.Count <= count; j += Vector<double>.Count)
        {
            Vector<double> offset = new Vector<double>(value) - new Vector<double>(table[(count + j)..]),
                fall = Vector.MinNative(
                    new Vector<double>(table[(2 * count + j)..]) * offset * offset,
                    new(Margins.GreatestFall)
                );
            (new Vector<double>(terms[j..]) + (new Vector<double>(table[j..]) - fall)).CopyTo(terms[j..]);
        }

        for (; j < count; j++)
            terms[j] += Margins.Normal(table[j], table[count + j], table[2 * count + j], value);
    }

    private static double[] Transposed(Margins[] components)
    {
        var tables = new double[components[0].Layout.Size * components.Length];
        for (int i = 0; i < tables.Length; i++)
            tables[i] = components[i % components.Length].Table[i / components.Length];
        return tables;
    }
}
