using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Distributions;

/// <summary>The independent features of a table, which follow its joint ones in a row: those with levels, then the normal ones.</summary>
internal sealed class MarginLayout
{
    private readonly int[] _starts;

    /// <param name="firstLine">The number of joint features.</param>
    /// <param name="levels">The number of levels of each feature that has them.</param>
    /// <param name="leastVariances">The floor of each normal feature.</param>
    public MarginLayout(int firstLine, int[] levels, double[] leastVariances)
    {
        (FirstLine, LevelledCount) = (firstLine, levels.Length);
        Margins = [.. levels.Select(count => new LevelMargin(count)), .. leastVariances.Select(least => new NormalMargin(least))];
        _starts = new int[Count + 1];
        for (int f = 0; f < Count; f++)
            _starts[f + 1] = _starts[f] + Margins[f].Size;
    }

    public int FirstLine { get; }

    public int LevelledCount { get; }

    public Margin[] Margins { get; }

    public int Count => Margins.Length;

    /// <summary>The length of all their parameters, or of all their statistics.</summary>
    public int Size => _starts[^1];

    /// <summary>Where a feature's numbers lie among those.</summary>
    public Range this[int feature] => _starts[feature].._starts[feature + 1];

    public static MarginLayout Of(TableCoding coding) =>
        new(coding.JointCount, coding.LevelCounts, [.. coding.Sparse.Select(feature => feature.LeastVariance)]);

    public int Start(int feature) => _starts[feature];
}
