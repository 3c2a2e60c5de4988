using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>Where the final run starts, and what the search learned on the way there.</summary>
/// <param name="Mixture">The start.</param>
/// <param name="Family">What the final run fits.</param>
internal sealed record SearchResult(Mixture Mixture, Family Family)
{
    /// <summary>What it was chosen from, the winner first.</summary>
    public CandidateList Candidates { get; init; } = CandidateList.Empty;

    /// <summary>The variance that the search took rounding to hide in each feature; null if there was no search.</summary>
    public SquareMatrix? Rounding { get; init; }

    /// <summary>Whether the size was chosen, and a component is left that holds groups which are clearly apart.</summary>
    public bool HasDividedComponent { get; init; }

    /// <summary>The features by which k-means finds other groups that are clearly apart; empty if it finds none.</summary>
    public int[] RivalFeatures { get; init; } = [];
}
