using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>How one feature's raw values become what the components see. This base is a feature that is set aside.</summary>
internal record FeatureCoding(RawFeature Raw)
{
    public virtual FeatureKind Kind => FeatureKind.SetAside;

    /// <summary>Whether two raw numbers are one value, if one of them may have been through single precision.</summary>
    protected static bool IsSameNumber(double left, double right) =>
        left == right || ((float)left == (float)right && !double.IsInteger(left));
}

/// <summary>A feature with levels. Their codes are their positions, and the pool's is the one after.</summary>
/// <param name="Raw">The feature.</param>
/// <param name="Values">The raw value of each level.</param>
/// <param name="Texts">The text of each; empty unless the cells are text.</param>
/// <param name="HasPool">Whether all other values count as one more level.</param>
/// <param name="Unseen">Otherwise, the probability of any other value. It is the same in every component.</param>
internal sealed record LevelCoding(RawFeature Raw, double[] Values, string[] Texts, bool HasPool, double Unseen)
    : FeatureCoding(Raw)
{
    public override FeatureKind Kind => Raw.Type == CellType.Number ? FeatureKind.Discrete : FeatureKind.Categorical;

    public int Count => Values.Length + (HasPool ? 1 : 0);

    /// <summary>−1 for a level that is unseen.</summary>
    [MethodImpl(Jit.Inline)]
    public int CodeOf(double raw) => Values[0] == raw ? 0 : Search(raw);

    /// <summary>A level as the user would write it: text, a bool or a double.</summary>
    public object CellOf(int code) =>
        Raw.Type switch
        {
            CellType.Text => Texts[code],
            CellType.Flag => Values[code] != 0,
            _ => (object)Values[code],
        };

    private int Search(double raw)
    {
        int code = Values.AsSpan().IndexOf(raw);
        for (int level = 0; code < 0 && Raw.Type == CellType.Number && level < Values.Length; level++)
            code = IsSameNumber(Values[level], raw) ? level : -1;
        return code < 0 && HasPool ? Values.Length : code;
    }
}

/// <summary>
/// A continuous feature. A point mass is a flag with two levels, and rows that have it count as missing the feature.
/// </summary>
/// <param name="Raw">The feature.</param>
/// <param name="Transform">Maps the values other than the point mass.</param>
/// <param name="PointMass">A value that many rows share, if any.</param>
/// <param name="Block">The block that models its values apart from the other features; null for the joint block.</param>
/// <param name="Step">What mapped values are rounded to, where the map is steepest; 0 if they are not.</param>
/// <param name="IsWhole">Whether raw values are whole numbers.</param>
internal sealed record NumberCoding(
    RawFeature Raw,
    PowerTransform Transform,
    double? PointMass,
    IndependentBlock? Block,
    double Step,
    bool IsWhole
) : FeatureCoding(Raw)
{
    /// <summary>The codes of the flag.</summary>
    public const int AtPointMass = 0,
        OffPointMass = 1;

    public override FeatureKind Kind =>
        Block?.Kind is { } own ? own
        : PointMass is not null ? FeatureKind.Piled
        : Transform.IsSkewed ? FeatureKind.Skewed
        : FeatureKind.Continuous;

    public bool IsJoint => Block is null;

    /// <summary>The coding that takes numbers as they are.</summary>
    public static NumberCoding Plain(RawFeature raw, IndependentBlock? block = null, bool isWhole = false) =>
        new(raw, new(Origin: 0, Width: 1), PointMass: null, block, Step: 0, isWhole);

    public bool IsAtPointMass(double raw) => PointMass is { } pointMass && IsSameNumber(pointMass, raw);
}
