using MLNet.Mixtures.Algebra;
using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Gaussians;
using MLNet.Mixtures.Search;
using MLNet.Mixtures.Solvers;

namespace MLNet.Mixtures.Proposals;

/// <summary>The covariance structures that a search of some rows may choose among.</summary>
internal sealed class GaussianRepertoire : IRepertoire
{
    /// <summary>Up to this many features, a full covariance costs about what a diagonal one does.</summary>
    public const int FewFeatures = 8;

    /// <summary>Up to this many, factoring a covariance costs less than the rows of one component do.</summary>
    public const int SomeFeatures = 16;

    /// <summary>Beyond this many features an unset structure is one whose cost is linear in them.</summary>
    private const int MostFeaturesToTryFull = 256;

    private const int GuideComponents = 16;

    /// <param name="given">The structure, if the user named it.</param>
    /// <param name="scales">Those of the features.</param>
    /// <param name="floor">The floor for trials.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="distinct">The number of distinct ones in a sample.</param>
    /// <param name="choosesSize">Whether the number of components is unset.</param>
    public GaussianRepertoire(
        CovarianceType? given,
        FeatureScales scales,
        VarianceFloor floor,
        long rows,
        long distinct,
        bool choosesSize
    )
    {
        (Scales, Floor) = (scales, floor);

        // With one feature only the volume can differ; with no more rows than features no full covariance is known.
        bool tryFull = Features <= MostFeaturesToTryFull && distinct > Features;
        Structures =
            given is { } type ? [CovarianceStructure.Of(type)]
            : Features == 1 ? [CovarianceStructure.Of(CovarianceType.Full), CovarianceStructure.Of(CovarianceType.Tied)]
            : [.. CovarianceStructure.All.Where(structure => tryFull || structure.IsDiagonal)];

        // Text needs a sphere, in which rare words count for little. Grown on narrower data, one only tiles the rows.
        bool tryTied = Features <= FewFeatures || rows <= SearchPlan.SmallestSample;
        FirstFamilies =
        [
            .. Structures.Where(structure =>
                Structures.Length <= 2
                || structure.Type is CovarianceType.Full or CovarianceType.Diagonal
                || (structure.Type == CovarianceType.TiedSpherical && (!choosesSize || !tryFull))
                || (tryTied && structure.Type == CovarianceType.Tied)
            ),
        ];
    }

    public FeatureScales Scales { get; }

    public VarianceFloor Floor { get; }

    public CovarianceStructure[] Structures { get; }

    public bool HasChoice => Structures.Length > 1;

    public IReadOnlyList<Family> FirstFamilies { get; }

    public Family Plainest =>
        Structures.FirstOrDefault(structure => structure.Type == CovarianceType.TiedDiagonal) ?? Structures[^1];

    private int Features => Scales.Features.Count;

    public bool Allows(Family family) => Structures.Contains(family);

    public UpdateRule Rule(Family family) => new(GaussianEstimator.Of(family, Floor, StepEffort.Rough));

    public Family? StandInFor(Family family) =>
        family is GaussianFamily { IsDense: true } && Features > FewFeatures
            ? CovarianceStructure.Of(CovarianceType.TiedDiagonal)
            : null;

    /// <summary>Two components that share a part with each other, and not with the rest, would gain what the whole cannot.</summary>
    public Family ForHalves(Family family) =>
        family is CovarianceStructure { IsSeparable: false, IsTied: false } partly
            ? CovarianceStructure.Of(partly.IsDiagonal ? CovarianceType.Diagonal : CovarianceType.Full)
            : family;

    public bool HasDearSteps(Family family) => family is GaussianFamily { IsDense: true } && Features > SomeFeatures;

    public SquareMatrix SpacingOf(RowStore distinct) =>
        RowSpacing.Of(distinct, Scales, Structures.All(structure => structure.IsDiagonal));

    /// <summary>With one shared covariance, a component cannot shrink onto a rare cluster.</summary>
    public Mixture Guide(RowStore rows, Random random) =>
        new QuickFitter(Scales, Floor).Seed(rows, GuideComponents, CovarianceStructure.Of(CovarianceType.TiedDiagonal), random);

    public IProposer ProposerOn(Workbench bench) => new GaussianProposer(this, bench);
}
