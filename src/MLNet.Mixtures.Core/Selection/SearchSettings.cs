using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>What the user asked of a search.</summary>
internal sealed record SearchSettings
{
    /// <summary>The number of components, if it is not to be chosen.</summary>
    public required int? Size { get; init; }

    /// <summary>The size, or the largest to try.</summary>
    public required int MostComponents { get; init; }

    public required StructureRequest Structure { get; init; }

    /// <summary>Whether the joint block is a t; null to choose.</summary>
    public required bool? HeavyTails { get; init; }

    /// <summary>Whether a cluster may be several components; null to choose.</summary>
    public required bool? AnyShape { get; init; }

    public required ConjugatePrior? Prior { get; init; }

    /// <summary>The floor for trials, which is never off.</summary>
    public required double Regularization { get; init; }

    public required SelectionCriterion Criterion { get; init; }

    /// <summary>Whether nested components pay a penalty, and point masses and k-means get their checks.</summary>
    public required bool PrefersDistinctClusters { get; init; }

    /// <summary>How many starts to race, if the user said.</summary>
    public required int? Starts { get; init; }

    /// <summary>The user's limit for any run.</summary>
    public required int MostCycles { get; init; }

    public required double Tolerance { get; init; }

    /// <summary>Whether passes may be inexact.</summary>
    public required bool TakesShortcuts { get; init; }

    public required WeightKind WeightKind { get; init; }

    /// <summary>Fixes every choice.</summary>
    public required int Seed { get; init; }

    /// <summary>Told of the winner of each race.</summary>
    public required Action<SolverRun> Progress { get; init; }

    /// <summary>Whether components may be grouped into clusters afterwards.</summary>
    public bool GroupsComponents => AnyShape != false;
}
