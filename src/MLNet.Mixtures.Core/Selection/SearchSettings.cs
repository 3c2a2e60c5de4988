using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>What the user asked of a search.</summary>
/// <param name="Size">The number of components, if it is not to be chosen.</param>
/// <param name="MostComponents">The size, or the largest to try.</param>
/// <param name="Criterion">What candidates are compared by.</param>
/// <param name="PrefersDistinctClusters">Whether nested components pay a toll, and piles and k-means get their checks.</param>
/// <param name="Starts">How many starts to race, if the user said.</param>
/// <param name="MostCycles">The user's limit for any run.</param>
/// <param name="TakesShortcuts">Whether passes may be inexact.</param>
/// <param name="WeightKind">What the weights mean.</param>
/// <param name="Seed">Fixes every choice.</param>
/// <param name="Progress">Told of the winner of each race.</param>
internal sealed record SearchSettings(
    int? Size,
    int MostComponents,
    SelectionCriterion Criterion,
    bool PrefersDistinctClusters,
    int? Starts,
    int MostCycles,
    bool TakesShortcuts,
    WeightKind WeightKind,
    int Seed,
    Action<Ascent> Progress
);
