using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// One side of a contingency table: its levels, or bins of a number that hold equal shares, with one more for a point mass.
/// </summary>
/// <param name="Coding">The feature, with every level.</param>
/// <param name="Edges">Of a number: its least value off the point mass, where each later bin starts, and its greatest.</param>
internal sealed record Axis(FeatureCoding Coding, double[] Edges)
{
    /// <summary>The class of a missing value.</summary>
    public const int None = -1;

    /// <summary>More bins, or smaller ones, would leave too few rows expected in a cell for its emptiness to show.</summary>
    private const int MostBins = 16,
        RowsPerBin = 32;

    /// <summary>The number of classes that are in order.</summary>
    public int Bins { get; } = Math.Max(0, Edges.Length - 1);

    /// <summary>The last class is the point mass, or every level that was not seen.</summary>
    public int Count { get; } = Coding is LevelCoding levels ? levels.Values.Length + 1 : Math.Max(1, Edges.Length);

    public bool HasPointMass => Coding is NumberCoding { PointMass: not null };

    public static Axis Of(FeatureCoding coding, Func<Column> column)
    {
        if (coding is not NumberCoding number)
            return new(coding, []);

        double[] values = [.. column().Values.Where(value => !number.IsAtPointMass(value))];
        Array.Sort(values);
        int bins = Math.Clamp(values.Length / RowsPerBin, 1, MostBins);
        return new(
            coding,
            [.. Enumerable.Range(0, bins).Select(bin => values[bin * values.Length / bins]).Distinct(), values[^1]]
        );
    }

    [MethodImpl(Jit.Hot)]
    public int ClassOf(double raw)
    {
        if (Coding is LevelCoding levels && !double.IsNaN(raw))
            return levels.CodeOf(raw) is >= 0 and int code ? code : levels.Values.Length;
        if (Coding is not NumberCoding number || double.IsNaN(raw))
            return None;

        int bin = 0;
        for (int edge = 1; edge < Bins; edge++)
            bin += raw >= Edges[edge] ? 1 : 0;
        return number.IsAtPointMass(raw) ? Bins : bin;
    }

    /// <summary>The nearest value that the feature could have, as far as its kind and the training rows show.</summary>
    public double Nearest(double raw)
    {
        if (Coding is not NumberCoding number)
            return ((LevelCoding)Coding).Values.MinBy(level => Math.Abs(level - raw));

        double mass = number.PointMass ?? Edges[0];
        raw = Math.Clamp(raw, Math.Min(Edges[0], mass), Math.Max(Edges[^1], mass));
        return Math.Abs(raw - mass) < 1e-6 * Math.Abs(number.Transform.Width) ? mass
            : number.IsWhole ? Math.Round(raw)
            : raw;
    }
}
