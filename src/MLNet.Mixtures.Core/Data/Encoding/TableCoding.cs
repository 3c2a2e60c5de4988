using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Data;

/// <summary>Where a feature's value and its code stand in an encoded row; −1 for what it lacks.</summary>
internal readonly record struct Lines(int Value, int Code);

/// <summary>
/// Turns a table's raw rows into what the components see: the joint features, with NaN for a gap; then the codes of levels
/// and of piles; then the sparse features. It is immutable.
/// </summary>
internal sealed class TableCoding
{
    /// <summary>
    /// Marks a missing code or sparse value, which must not count as a gap. It is beyond every code, and within the range
    /// that singles are used in.
    /// </summary>
    public const double Absent = 1 << 23;

    private readonly FeatureCoding[] _features;
    private readonly Lines[] _lines;

    /// <summary>For each feature: what an observed value adds to the log factor, before any flattening.</summary>
    private readonly double[] _logFactors;

    /// <summary>An encoded row with nothing observed.</summary>
    private readonly double[] _blank;

    public TableCoding(IEnumerable<FeatureCoding> features)
    {
        _features = [.. features];
        RawFeatures = Array.ConvertAll(_features, feature => feature.Raw);
        Joint = [.. _features.OfType<NumberCoding>().Where(feature => !feature.IsSparse)];
        Sparse = [.. _features.OfType<NumberCoding>().Where(feature => feature.IsSparse)];
        LevelCounts = [.. _features.Select(LevelCount).Where(count => count > 0)];

        var (joint, code, sparse) = (0, JointCount, JointCount + LevelCounts.Length);
        _lines = Array.ConvertAll(_features, feature => new Lines(
            feature is not NumberCoding number ? -1
                : number.IsSparse ? sparse++
                : joint++,
            LevelCount(feature) > 0 ? code++ : -1
        ));
        _blank = [.. Enumerable.Range(0, Width).Select(line => line < JointCount ? double.NaN : Absent)];
        _logFactors = Array.ConvertAll(_features, feature => feature switch
            {
                NumberCoding number => number.Warp.LogSlope,
                LevelCoding levels => Math.Log(1 - levels.Unseen),
                _ => 0,
            });
    }

    public IReadOnlyList<FeatureCoding> Features => _features;

    public RawFeature[] RawFeatures { get; }

    public NumberCoding[] Joint { get; }

    public NumberCoding[] Sparse { get; }

    /// <summary>The number of codes on each line of codes.</summary>
    public int[] LevelCounts { get; }

    public int JointCount => Joint.Length;

    public int SkewCount => Joint.Concat(Sparse).Count(feature => feature.Warp.IsSkewed);

    /// <summary>The length of an encoded row.</summary>
    public int Width => JointCount + LevelCounts.Length + Sparse.Length;

    public Lines LinesOf(int feature) => _lines[feature];

    /// <summary>Writes the raw values of a user's row, and returns its cells with one for each feature.</summary>
    public IReadOnlyList<object?> Read(IReadOnlyList<object?> row, Span<double> raw)
    {
        ArgumentNullException.ThrowIfNull(row);
        IReadOnlyList<object?> cells = Cells.Flatten(row);
        Cells.RequireWidth(cells.Count, RawFeatures, "The row");
        for (int f = 0; f < raw.Length; f++)
            raw[f] = _features[f].Kind == FeatureKind.SetAside ? double.NaN : Cells.RawValue(cells[f], RawFeatures[f]);
        return cells;
    }

    /// <summary>Encodes a row, and returns the log of the factor that takes its encoded density to its raw one.</summary>
    /// <param name="raw">A value for each feature.</param>
    /// <param name="encoded">Of length <see cref="Width"/>.</param>
    /// <param name="unseen">If it is not empty, counts the unseen levels of each feature.</param>
    [MethodImpl(Jit.Hot)]
    public double Encode(ReadOnlySpan<double> raw, Span<double> encoded, Span<long> unseen = default)
    {
        _blank.AsSpan().CopyTo(encoded);
        double logFactor = 0;
        for (int f = 0; f < _features.Length; f++)
        {
            if (double.IsNaN(raw[f]))
                continue;

            if (_features[f] is NumberCoding number)
            {
                bool isPiled = number.IsOnPile(raw[f]);
                if (number.Pile is not null)
                    encoded[_lines[f].Code] = isPiled ? NumberCoding.OnPile : NumberCoding.OffPile;
                if (isPiled)
                    continue;

                var (value, flattening) = number.Warp.Apply(raw[f]);
                encoded[_lines[f].Value] = value == Absent ? Math.BitIncrement(value) : value;
                logFactor += _logFactors[f] - flattening;
            }
            else if (_features[f] is LevelCoding levels)
            {
                int code = levels.CodeOf(raw[f]);
                encoded[_lines[f].Code] = code < 0 ? Absent : code;
                logFactor += code < 0 ? Math.Log(levels.Unseen) : _logFactors[f];
                if (code < 0 && !unseen.IsEmpty)
                    unseen[f]++;
            }
        }

        return logFactor;
    }

    private static int LevelCount(FeatureCoding feature) =>
        feature switch
        {
            LevelCoding levels => levels.Count,
            NumberCoding { Pile: not null } => 2,
            _ => 0,
        };
}
