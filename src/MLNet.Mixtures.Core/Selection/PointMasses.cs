using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Two readings of many rows on one value, such as exact zeros. As a value, it is so sharp that it outweighs any
/// cluster, which is right if it is one. As a flag, rounded to the distance of the other rows, it counts only as far
/// as it goes with other features.
/// </summary>
internal sealed class PointMasses
{
    public PointMasses(FeatureScales scales)
    {
        // Every point mass could double the number of components. In sparse data, where many features are mostly one
        // value, they therefore divide between them the sharpness that a single point mass would have.
        int sparse = scales.Features.Count(feature => feature.IsSparse);
        AsFlags = scales.RoundingNoise(feature => feature.CoarseStep);
        AsValues = scales.RoundingNoise(feature =>
            feature.IsSparse ? feature.CoarseStep * Math.Pow(feature.Step / feature.CoarseStep, 1.0 / sparse) : feature.Step
        );
    }

    /// <summary>The variance that rounding hides, if point masses are flags.</summary>
    public SquareMatrix AsFlags { get; }

    /// <summary>The variance that rounding hides, if point masses are values like any other.</summary>
    public SquareMatrix AsValues { get; }

    /// <summary>
    /// Whether some component is narrower than a flag in a feature with a point mass, and so may owe its place to the point mass.
    /// </summary>
    public bool Hold(Mixture mixture) =>
        Enumerable
            .Range(0, AsFlags.Size)
            .Any(f =>
                AsFlags[f, f] > 2 * AsValues[f, f] && mixture.Any(component => component.Density.Variance(f) < AsFlags[f, f])
            );

    /// <summary>Whether there are so many components and each pays for itself, with overlap charged as in ICL.</summary>
    public static bool AreDistinct(SearchOutcome found, int count) =>
        found.Best.Count >= count
        && Merger
            .FreeMerges(found.Best, found.State)
            .All(merge => merge.Loss - merge.Overlap > found.State.Scorer.PriceOfComponent(found.Best));

    /// <summary>
    /// Refits clusters that were found with point masses as flags, with point masses as values. They stay as they are if
    /// that would overturn them, as when a component shrinks onto a point mass and casts out its other rows.
    /// </summary>
    public SearchOutcome Sharpen(SearchOutcome flagged, SearchPlan plan, Random random)
    {
        SearchState state = flagged.State.WithRounding(AsValues);
        Trial refitted = state.Racer.Fit(flagged.Best.Mixture, flagged.Best.Family);
        Mixture before = flagged.State.Noisy.Discounted(flagged.Best.Mixture);
        return new[] { new LocalSearch(state, plan, random).Restructure(refitted), refitted }
            .Select(trial => flagged with { State = state, Best = trial, Earlier = CandidateList.Empty })
            .FirstOrDefault(sharp => sharp.Best.Count == before.Count && sharp.ShareMovedFrom(before) < SearchOutcome.Unlikely)
            ?? flagged;
    }
}
