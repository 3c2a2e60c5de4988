using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// The families that one search may choose among, and how they stand to one another. Each has a structure for the joint
/// features, with or without heavy tails, and may share any of the independent features.
/// </summary>
/// <param name="layout">The features.</param>
/// <param name="structures">Those of the joint features; null if there are none.</param>
/// <param name="rules">The M-steps for trials.</param>
/// <param name="tails">Whether the joint block is a t; null to choose.</param>
internal sealed class CandidateModels(BlockLayout layout, StructureChoices? structures, UpdateRules rules, bool? tails)
{
    /// <summary>Some thousands of normal values span fewer deviations than this.</summary>
    private const double NormalRange = 8;

    /// <summary>Enough to cover the common clusters, so that only the rows of rare ones are left unlikely.</summary>
    private const int GuideComponents = 16;

    public BlockLayout Layout { get; } = layout;

    public StructureChoices? Structures { get; } = structures;

    public UpdateRules Rules { get; } = rules;

    public bool ChoosesTails => tails is null && Structures is not null;

    public bool MustHaveTails => tails == true && Structures is not null;

    /// <summary>Whether there is more than one.</summary>
    public bool HasChoice => ChoosesTails || Layout.HasIndependent || Structures is { HasChoice: true };

    /// <summary>Those that are fitted from nothing. The others start from these.</summary>
    public IReadOnlyList<Family> FirstFamilies => [.. Structures?.First.Select(FamilyOf) ?? [Plainest]];

    /// <summary>
    /// Those that are then fitted from nothing too, but grown only while they have some hope of the lead. A t is among them
    /// if there are far rows: Gaussians would spend components on those, and then no sign of tails is left.
    /// </summary>
    public IEnumerable<Family> Challengers =>
        (Structures?.Challengers.Select(FamilyOf) ?? []).Concat(
            ChoosesTails && Structures!.Scales.Features.Any(scale => scale.Range > NormalRange * scale.Spread)
                ? [FirstFamilies[0] with { HasTails = true }]
                : []
        );

    /// <summary>The one to try many components with: the cheapest that does not depend on units.</summary>
    public Family Plainest => FamilyOf(Structures?.Plainest ?? MatrixStructure.Of(CovarianceType.Diagonal));

    /// <summary>
    /// Whether even a given size is better reached by splits than by seeding, which goes by distance. Distance favours the
    /// far rows of a t, and finds nothing under the strong correlated noise that tied factors are for.
    /// </summary>
    public static bool IsGrown(Family family) => family.HasTails || family.Structure is FactorStructure { IsTied: true };

    /// <summary>A far cheaper family whose fit is a good start for this one, if there is such a family.</summary>
    public static Family? StandInFor(Family family) =>
        family.Structure.IsDense && family.Layout.JointCount > StructureChoices.FewFeatures
            ? family with
            {
                Structure = MatrixStructure.Of(CovarianceType.TiedDiagonal),
            }
            : null;

    /// <summary>The family that a mixture is fitted in after splits, which may draw on features that it shared.</summary>
    public static Family ForGrowth(Family family) => family with { Shared = 0 };

    /// <summary>
    /// The family that the two halves of a component are fitted in, apart from the other components. If they shared a part
    /// with each other and not with the rest, they would gain what the whole cannot.
    /// </summary>
    public static Family ForHalves(Family family) =>
        ForGrowth(family) with
        {
            Structure = family.Structure is MatrixStructure { IsSeparable: false, IsTied: false } partly
                ? MatrixStructure.Of(partly.IsDiagonal ? CovarianceType.Diagonal : CovarianceType.Full)
                : family.Structure,
        };

    /// <summary>Whether a cycle on one component's rows spends more on its M-step than on its pass.</summary>
    public static bool HasCostlySteps(Family family) =>
        family.Scatter != ScatterKind.Diagonal && family.Layout.JointCount > StructureChoices.SomeFeatures;

    /// <summary>
    /// A mixture with the same joint centres and scales, in a family. Independent features are kept unless others are given.
    /// </summary>
    public static Mixture Recast(Mixture mixture, Family family, IndependentParameters? independent = null) =>
        mixture.WithDensities(density =>
            Density.Of(
                density.Core is { } core ? Blocks.Joint(family.HasTails).About(core) : null,
                independent ?? density.Independent
            )
        );

    public Family FamilyOf(CovarianceStructure structure) => new(structure, Layout, MustHaveTails);

    /// <summary>Whether the result may be of this family. A search passes through others too.</summary>
    public bool Allows(Family family) => Structures?.Allows(family.Structure) ?? true;

    /// <summary>A component that spans the rows.</summary>
    public Density Overall(bool hasTails) =>
        Density.Of(Structures is null ? null : Blocks.Joint(hasTails).About(Structures.Scales.Overall()), Rules.Overall);

    /// <summary>A component for the rows of each label.</summary>
    public Mixture FitGroups(IPassSource labelled, int count, Family family)
    {
        var solver = new EmSolver(labelled, Rules.For(family with { HasTails = false }));
        var blank = new Mixture(Enumerable.Repeat(new Component(1.0 / count, Overall(hasTails: false)), count));
        return Recast(solver.Cycle(solver.Open(blank)), family);
    }

    /// <summary>The joint features of some rows.</summary>
    public RowStore JointOf(RowStore rows) =>
        Layout.HasIndependent ? rows.Project([.. Enumerable.Range(0, Layout.JointCount)]) : rows;

    /// <summary>The <see cref="RowNoise.Spacing"/> of some distinct rows.</summary>
    public SquareMatrix SpacingOf(RowStore distinct) =>
        Structures?.SpacingOf(JointOf(distinct).Distinct()) ?? SquareMatrix.Zero(0, diagonal: true);

    /// <summary>
    /// A mixture under which the rows of rare clusters are unlikely. It has one shared covariance, so that no component can
    /// shrink onto one.
    /// </summary>
    public Mixture Guide(RowStore rows, Random random)
    {
        if (Structures is null)
            return Mixture.Of(Overall(hasTails: false));

        Mixture cores = new QuickFitter(Structures.Scales, Rules.Floor).Seed(
            JointOf(rows),
            GuideComponents,
            MatrixStructure.Of(CovarianceType.TiedDiagonal),
            random
        );
        return cores.WithDensities(core => Density.Of(core.Joint, Rules.Overall));
    }
}
