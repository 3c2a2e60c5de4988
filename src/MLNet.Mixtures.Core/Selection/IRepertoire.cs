using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>The families that one search may choose among, and how they stand to one another.</summary>
internal interface IRepertoire
{
    /// <summary>The number of values in a row.</summary>
    int Features { get; }

    /// <summary>Whether there is more than one.</summary>
    bool HasChoice { get; }

    /// <summary>Those that are fitted from nothing. The others start from these.</summary>
    IReadOnlyList<Family> FirstFamilies { get; }

    /// <summary>Those that are then fitted from nothing too, but grown only while they have some hope of the lead.</summary>
    IReadOnlyList<Family> Challengers { get; }

    /// <summary>The one to try many components with: the cheapest that does not depend on units.</summary>
    Family Plainest { get; }

    /// <summary>Whether the result may be of this family. A search passes through others too.</summary>
    bool Allows(Family family);

    /// <summary>The M-step for trials.</summary>
    UpdateRule Rule(Family family);

    /// <summary>Whether even a given size is better reached by splits than by seeding.</summary>
    bool IsGrown(Family family);

    /// <summary>A far cheaper family whose fit is a good start for this one, if there is such a family.</summary>
    Family? StandInFor(Family family);

    /// <summary>The family that a mixture is fitted in after splits, which may draw on what its own family leaves out.</summary>
    Family ForGrowth(Family family) => family;

    /// <summary>The family that the two halves of a component are fitted in, apart from the other components.</summary>
    Family ForHalves(Family family);

    /// <summary>The log-likelihood that it takes to state where the components are, beyond what the criterion charges.</summary>
    double CostOfCentres(Mixture mixture, double rows) => 0;

    /// <summary>Whether a cycle on one component's rows spends more on its M-step than on its pass.</summary>
    bool HasDearSteps(Family family);

    /// <summary>The <see cref="Blur.Spacing"/> of some distinct rows.</summary>
    SquareMatrix SpacingOf(RowStore distinct);

    /// <summary>A mixture under which the rows of rare clusters are unlikely, even if it gives them a component.</summary>
    Mixture Guide(RowStore rows, Random random);

    IProposer ProposerOn(Workbench bench);
}
