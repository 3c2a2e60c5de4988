using System.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>Components of a table.</summary>
/// <param name="Structure">That of the joint features' covariances or scale matrices. Without such features it counts for nothing.</param>
/// <param name="Layout">The other features.</param>
/// <param name="HasTails">Whether the joint density is a t.</param>
/// <param name="Shared">A bit for each margin that is the same in every component, and so says nothing of the clusters.</param>
internal sealed record TableFamily(
    CovarianceStructure Structure,
    MarginLayout Layout,
    bool HasTails = false,
    BigInteger Shared = default
) : Family
{
    /// <summary>In multiply-adds: looking a level up and counting it, and the two logarithms of a t.</summary>
    private const long PerMargin = 20,
        PerTail = 64;

    public bool HasJoint => Layout.FirstLine > 0;

    public override ScatterKind Scatter => HasJoint ? Structure.Scatter : ScatterKind.Diagonal;

    /// <summary>A t's degrees of freedom are shared. A shared margin is held at its overall parameters.</summary>
    public override bool IsSeparable => !HasJoint || (Structure.IsSeparable && !HasTails);

    /// <summary>The margins count as part of a component's centre.</summary>
    public override bool IsTied => !HasJoint || Structure.IsTied;

    public override int Rank => Structure.Rank + (HasTails ? 1000 : 0);

    public override int CyclesToSettle => HasTails ? 2 * Structure.CyclesToSettle : Structure.CyclesToSettle;

    public override double ShortMove => Structure.ShortMove;

    public bool Shares(int margin) => !(Shared >> margin).IsEven;

    /// <summary>The layout gives the number of features.</summary>
    public override long ParameterCount(int centres, int spreads, int features)
    {
        long count = HasJoint ? Structure.ParameterCount(centres, spreads, Layout.FirstLine) + (HasTails ? 1 : 0) : 0;
        for (int f = 0; f < Layout.Count; f++)
            count += (long)Layout.Margins[f].Freedom * (Shares(f) ? 1 : centres);
        return count;
    }

    public override long RowWork(int features) =>
        (HasTails ? PerTail + 3 * Structure.RowWork(Layout.FirstLine) / 2 : Structure.RowWork(Layout.FirstLine))
        + PerMargin * Layout.Count;

    public override long StepWork(int features) => Structure.StepWork(Layout.FirstLine) + 1000L * Layout.Size;

    public override string ToString() => Describe(HasJoint ? Structure : null, HasTails);

    /// <summary>The covariance structure of a table's family, or of a Gaussian one.</summary>
    public static CovarianceStructure StructureOf(Family family) =>
        (family as TableFamily)?.Structure ?? (CovarianceStructure)family;

    /// <summary>How reports name a family.</summary>
    public static string Describe(CovarianceStructure? structure, bool hasTails) =>
        structure is null ? "independent features" : $"{structure}{(hasTails ? ", Student t" : "")}";
}
