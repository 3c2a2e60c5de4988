using System.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A kind of mixture: the blocks of its components, and what the components share. It is a value that a search can count,
/// cost and compare.
/// </summary>
/// <param name="Structure">That of the joint block's covariances. Without joint features it counts for nothing.</param>
/// <param name="Layout">The features.</param>
/// <param name="HasTails">Whether the joint block is Student's t, and not a Gaussian.</param>
/// <param name="Shared">A bit for each independent feature that is the same in every component.</param>
internal sealed record Family(
    CovarianceStructure Structure,
    BlockLayout Layout,
    bool HasTails = false,
    BigInteger Shared = default
)
{
    /// <summary>The exponential and the share of one row and component take as long as this many multiply-adds.</summary>
    public const long PosteriorWork = 32;

    /// <summary>In multiply-adds: looking a value up and counting it, and the M-step of one statistic.</summary>
    private const long PerValue = 20,
        PerStatistic = 1000;

    public bool HasJoint => Layout.JointCount > 0;

    /// <summary>What a pass must gather for the M-step.</summary>
    public ScatterKind Scatter => HasJoint ? Structure.Scatter : ScatterKind.Diagonal;

    /// <summary>
    /// Whether a component can be estimated from its own rows alone. A shared feature keeps its overall parameters.
    /// </summary>
    public bool IsSeparable => !HasJoint || (Structure.IsSeparable && Joint.ExtraParameters == 0);

    /// <summary>Whether components differ in their centres alone. Independent features count as part of the centre.</summary>
    public bool IsTied => !HasJoint || Structure.IsTied;

    /// <summary>Its place among families that fit equally well.</summary>
    public (bool, int) Rank => (HasTails, Structure.Rank);

    /// <inheritdoc cref="CovarianceStructure.CyclesToSettle"/>
    public int CyclesToSettle => Joint.Slowness * Structure.CyclesToSettle;

    /// <summary>The multiply-adds that a pass spends on one row and component.</summary>
    public long RowWork => Joint.RowWork(Structure.RowWork(Layout.JointCount)) + PerValue * Layout.Features.Length;

    /// <summary>The multiply-adds that the kernels would make in the time of one component's M-step.</summary>
    public long StepWork => Structure.StepWork(Layout.JointCount) + PerStatistic * Layout.SumLength;

    /// <summary>The parameters that one more component brings, besides its weight.</summary>
    public long OwnParameters => ParameterCount(2, 2) - ParameterCount(1, 1);

    /// <summary>Gaussians of the same structure over the joint features alone.</summary>
    public Family Cores => Gaussians(Structure, Layout.JointCount);

    private JointBlock Joint => Blocks.Joint(HasTails);

    public static Family Gaussians(CovarianceStructure structure, int features) => new(structure, new(features));

    /// <summary>How reports name a family. The structure is null if there are no joint features.</summary>
    public static string Describe(CovarianceStructure? structure, bool hasTails) =>
        structure is null ? "independent features" : $"{structure}{(hasTails ? ", Student t" : "")}";

    /// <summary>The value of <see cref="Shared"/> for some independent features.</summary>
    public static BigInteger Bits(BlockLayout layout, Func<BlockFeature, bool> isShared) =>
        layout
            .Features.Where(isShared)
            .Aggregate(BigInteger.Zero, (bits, feature) => bits | (BigInteger.One << (feature.Line - layout.JointCount)));

    public bool Shares(BlockFeature feature) => !(Shared >> (feature.Line - Layout.JointCount)).IsEven;

    /// <summary>The number of free parameters in so many centres and so many spreads.</summary>
    public long ParameterCount(int centres, int spreads)
    {
        long count = HasJoint
            ? (long)centres * Layout.JointCount
                + Structure.CovarianceParameters(spreads, Layout.JointCount)
                + Joint.ExtraParameters
            : 0;
        foreach (BlockFeature feature in Layout.Features)
            count += (long)feature.FreeParameters * (Shares(feature) ? 1 : centres);
        return count;
    }

    /// <param name="floor">That of the joint features.</param>
    /// <param name="effort">The work spent on a step that has no closed form.</param>
    /// <param name="overall">The parameters of all the rows, which shared features keep.</param>
    public Estimator CreateEstimator(VarianceFloor floor, StepEffort effort, IndependentParameters overall)
    {
        Estimator? joint = HasJoint ? Joint.EstimatorFor(Structure, floor, effort) : null;
        return Layout.HasIndependent ? new ProductEstimator(this, joint, overall) : joint!;
    }

    public override string ToString() => Describe(HasJoint ? Structure : null, HasTails);
}
