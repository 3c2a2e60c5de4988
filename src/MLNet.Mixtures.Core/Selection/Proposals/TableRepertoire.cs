using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// The families that a search of a table may choose among: each structure of its joint features, with or without heavy
/// tails, and with any of its margins shared.
/// </summary>
/// <param name="gaussians">The repertoire of the joint features alone; null if there are none.</param>
/// <param name="rules">The M-steps.</param>
/// <param name="tails">Whether the joint density is a t; null to choose.</param>
internal sealed class TableRepertoire(GaussianRepertoire? gaussians, TableRules rules, bool? tails) : IRepertoire
{
    /// <summary>Where ν starts if nothing is known of it. EM lowers it faster than it raises it.</summary>
    private const double FirstFreedom = 8;

    /// <summary>Some thousands of normal values span fewer deviations than this.</summary>
    private const double NormalRange = 8;

    public GaussianRepertoire? Gaussians { get; } = gaussians;

    public TableRules Rules { get; } = rules;

    public MarginLayout Layout => Rules.Overall.Layout;

    public MatrixStructure[] Structures => Gaussians?.Structures ?? [];

    public bool ChoosesTails => tails is null && Gaussians is not null;

    public bool MustHaveTails => tails == true && Gaussians is not null;

    public int Features => Layout.FirstLine + Layout.Count;

    public bool HasChoice => ChoosesTails || Layout.Count > 0 || Structures.Length > 1;

    public IReadOnlyList<Family> FirstFamilies => [.. Gaussians?.FirstFamilies.Select(Lift) ?? [Plainest]];

    /// <summary>Gaussians would spend components on far rows, and with those in place no sign of tails is left.</summary>
    public IReadOnlyList<Family> Challengers =>
        ChoosesTails && Gaussians!.Scales.Features.Any(scale => scale.Range > NormalRange * scale.Spread)
            ? [(TableFamily)FirstFamilies[0] with { HasTails = true }]
            : [];

    public Family Plainest => Lift(Gaussians?.Plainest ?? MatrixStructure.Of(CovarianceType.Diagonal));

    /// <summary>A component that spans the rows.</summary>
    public TableDensity Overall(bool hasTails) => Lift(Gaussians?.Scales.Overall(), hasTails, Rules.Overall);

    public static TableDensity Lift(Gaussian? core, bool hasTails, Margins margins) =>
        TableDensity.Of(core, hasTails ? FirstFreedom : null, margins);

    /// <summary>A mixture over the joint features, with the same margins in every component.</summary>
    public static Mixture Lift(Mixture joint, bool hasTails, Margins margins) =>
        new(joint.Select(component => component with { Density = Lift(component.Gaussian, hasTails, margins) }));

    /// <summary>A table's mixture of Gaussians, with tails put on if it is to have them.</summary>
    public static Mixture WithTails(Mixture mixture, bool hasTails) =>
        new(
            from component in mixture
            let table = (TableDensity)component.Density
            select component with
            {
                Density = Lift(table.Core, hasTails, table.Margins),
            }
        );

    /// <summary>A component for the rows of each label.</summary>
    public Mixture FitGroups(IPassSource labelled, int count, TableFamily family)
    {
        var solver = new EmSolver(labelled, Rule(family with { HasTails = false }));
        var blank = new Mixture(Enumerable.Repeat(new Component(1.0 / count, Overall(hasTails: false)), count));
        return WithTails(solver.Cycle(solver.Open(blank)), family.HasTails);
    }

    /// <summary>The joint features of some rows.</summary>
    public RowStore JointOf(RowStore rows) => rows.Project([.. Enumerable.Range(0, Layout.FirstLine)]);

    public bool Allows(Family family) => Gaussians?.Allows(((TableFamily)family).Structure) ?? true;

    public UpdateRule Rule(Family family) => Rules.Rough(family);

    /// <summary>Seeding goes by distance, which favours the far rows.</summary>
    public bool IsGrown(Family family) => ((TableFamily)family).HasTails;

    public Family? StandInFor(Family family) =>
        Gaussians?.StandInFor(((TableFamily)family).Structure) is CovarianceStructure other
            ? (TableFamily)family with
            {
                Structure = other,
            }
            : null;

    public Family ForGrowth(Family family) => (TableFamily)family with { Shared = 0 };

    public Family ForHalves(Family family)
    {
        var own = (TableFamily)ForGrowth(family);
        return Gaussians is null ? own : own with { Structure = (CovarianceStructure)Gaussians.ForHalves(own.Structure) };
    }

    /// <summary>
    /// BIC takes a centre to lie within about √n deviations of the rest. In heavy tails a lone row lies much further out,
    /// and would pay for a component of its own. Stating such a centre costs what it does under Cauchy's distribution.
    /// </summary>
    public double CostOfCentres(Mixture mixture, double rows)
    {
        if (mixture[0].Density is not TableDensity { Joint: Student })
            return 0;

        Gaussian[] cores = [.. mixture.OrderByFallingWeight().Select(j => ((TableDensity)mixture[j].Density).Core!)];
        double Excess(Gaussian core, int place) =>
            (Layout.FirstLine + 1) * Math.Log(1 + cores.Take(place).Min(core.DistanceSquaredTo))
            - Layout.FirstLine * Math.Log(rows);
        return cores.Select((core, place) => place == 0 ? 0 : Math.Max(0, Excess(core, place) / 2)).Sum();
    }

    public bool HasDearSteps(Family family) => Gaussians?.HasDearSteps(((TableFamily)family).Structure) ?? false;

    public SquareMatrix SpacingOf(RowStore distinct) =>
        Gaussians?.SpacingOf(JointOf(distinct).Distinct()) ?? SquareMatrix.Zero(0, diagonal: true);

    public Mixture Guide(RowStore rows, Random random) =>
        Gaussians is null
            ? Mixture.Of(Overall(hasTails: false))
            : Lift(Gaussians.Guide(JointOf(rows), random), hasTails: false, Rules.Overall);

    public IProposer ProposerOn(Workbench bench) => new TableProposer(this, bench);

    private Family Lift(Family structure) => new TableFamily((CovarianceStructure)structure, Layout, MustHaveTails);
}
