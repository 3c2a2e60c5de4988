using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>Where a feature's value and its code stand in an encoded row; −1 for what it lacks.</summary>
internal readonly record struct Lines(int Value, int Code);

/// <summary>
/// Turns a table's raw rows into what the components see: the joint features, with NaN for a missing value; then block by block
/// the independent ones, of which the first are the codes of levels and of point masses. It is immutable.
/// </summary>
internal sealed class TableCoding
{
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
        Joint = [.. _features.OfType<NumberCoding>().Where(feature => feature.IsJoint)];
        var independent = (
            from block in Blocks.Independent
            from feature in _features.Index()
            from own in IndependentPartsOf(feature.Item)
            where own.Block == block
            select (Position: feature.Index, Own: own)
        ).ToArray();
        Layout = new(JointCount, independent.Select(each => each.Own));
        int joint = 0;
        _lines = Array.ConvertAll(_features, feature => new Lines(feature is NumberCoding { IsJoint: true } ? joint++ : -1, -1));
        foreach (var (f, own) in independent.Zip(Layout.Features, (each, placed) => (each.Position, placed)))
            _lines[f] = own.Levels > 0 ? _lines[f] with { Code = own.Line } : _lines[f] with { Value = own.Line };
        _blank = [.. Enumerable.Range(0, Width).Select(line => line < JointCount ? double.NaN : BlockFeature.Missing)];
        _logFactors = Array.ConvertAll(_features, feature => feature switch
            {
                NumberCoding number => number.Transform.LogSlope,
                LevelCoding levels => Math.Log(1 - levels.Unseen),
                _ => 0,
            });
    }

    public IReadOnlyList<FeatureCoding> Features => _features;

    public RawFeature[] RawFeatures { get; }

    public NumberCoding[] Joint { get; }

    public BlockLayout Layout { get; }

    /// <summary>Whether it is that of a Gaussian mixture, under which rows are already encoded.</summary>
    public bool IsPlain { get; private init; }

    public int JointCount => Joint.Length;

    public int SkewCount => _features.Count(feature => feature is NumberCoding { Transform.IsSkewed: true });

    /// <summary>The length of an encoded row.</summary>
    public int Width => Layout.Width;

    /// <summary>The coding that takes so many numbers as they are, all in the joint block. Any name may be empty.</summary>
    public static TableCoding Plain(int features, IReadOnlyList<string>? names) =>
        new(Enumerable.Range(0, features).Select(f => NumberCoding.Plain(new(Text.Name(f, names), CellType.Number))))
        {
            IsPlain = true,
        };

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

    /// <summary>
    /// Encodes a row, and returns the log of the factor that takes its encoded density to its raw one. A value that its block
    /// cannot take has no density, so it becomes infinite.
    /// </summary>
    /// <param name="raw">A value for each feature.</param>
    /// <param name="encoded">Of length <see cref="Width"/>.</param>
    /// <param name="unseen">If it is not empty, counts each feature's unseen levels, or values that its block cannot take.</param>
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
                bool isAtPointMass = number.IsAtPointMass(raw[f]);
                if (number.PointMass is not null)
                    encoded[_lines[f].Code] = isAtPointMass ? NumberCoding.AtPointMass : NumberCoding.OffPointMass;
                if (isAtPointMass)
                    continue;

                var (value, flattening) = number.Transform.Apply(raw[f]);
                if (number.Block?.Supports(value) == false)
                {
                    value = double.PositiveInfinity;
                    if (!unseen.IsEmpty)
                        unseen[f]++;
                }

                encoded[_lines[f].Value] = value == BlockFeature.Missing ? Math.BitIncrement(value) : value;
                logFactor += _logFactors[f] - flattening;
            }
            else if (_features[f] is LevelCoding levels)
            {
                int code = levels.CodeOf(raw[f]);
                encoded[_lines[f].Code] = code < 0 ? BlockFeature.Missing : code;
                logFactor += code < 0 ? Math.Log(levels.Unseen) : _logFactors[f];
                if (code < 0 && !unseen.IsEmpty)
                    unseen[f]++;
            }
        }

        return logFactor;
    }

    private static IEnumerable<BlockFeature> IndependentPartsOf(FeatureCoding feature)
    {
        if (feature is LevelCoding levels)
            yield return new(Blocks.Categorical, levels.Count);
        if (feature is NumberCoding { PointMass: not null })
            yield return new(Blocks.Categorical, Levels: 2);
        if (feature is NumberCoding { Block: { } block } number)
            yield return new(block, Step: number.Step);
    }
}
