namespace MLNet.Mixtures.Data;

/// <summary>
/// Recognises many features that measure how much there is of like things: pixels, activations, word weights. Such a
/// feature is nearly constant wherever it is low. A variance of its own would reward that without limit, and clusters
/// would form by which features are off, so these rows are given one noise for all features and components.
/// </summary>
internal static class Intensities
{
    /// <summary>Fewer features than this are more likely the columns of a table.</summary>
    public const int FewestFeatures = 32;

    /// <summary>Features share a unit if none has a range of more than this many times the median range.</summary>
    private const double RangeRatio = 4;

    /// <summary>The typical feature has more steps than this. Rounding bounds what flags and small counts gain from variances of their own.</summary>
    private const double FewestSteps = 8;

    /// <summary>A feature is crowded if its mean is within this share of that median range from one of its ends.</summary>
    private const double NearEnd = 0.15;

    /// <summary>The share of the features that must be crowded. The middle of a picture seldom is.</summary>
    private const double CrowdedShare = 0.25;

    public static bool Describe(FeatureScales scales)
    {
        double[] ranges = [.. scales.Features.Select(feature => feature.Range).Order()];
        double typical = ranges[ranges.Length / 2];
        return ranges.Length >= FewestFeatures
            && 2 * scales.Features.Count(feature => typical > FewestSteps * feature.Step) > ranges.Length
            && ranges[^1] <= RangeRatio * typical
            && scales.Features.Count(feature => feature.Margin < NearEnd * typical) >= CrowdedShare * ranges.Length;
    }
}
