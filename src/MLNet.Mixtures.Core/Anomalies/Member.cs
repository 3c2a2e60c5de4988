using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Anomalies;

/// <summary>One of a detector's mixtures.</summary>
/// <param name="Features">The position in the table of each of its features, rising.</param>
/// <param name="Model">Each component is a cluster.</param>
internal sealed record Member(int[] Features, FittedMixture Model)
{
    /// <summary>It is never regrouped, so it needs no hierarchy.</summary>
    public static Member Of(int[] features, TableCoding coding, Mixture mixture) =>
        new(features, new(coding, mixture, Hierarchy.None, Captions.None));

    public static Member OfAllFeatures(FittedMixture model) => new([.. Enumerable.Range(0, model.Coding.Features.Count)], model);

    /// <summary>Its coding of a feature of the table; null if it lacks that.</summary>
    public FeatureCoding? CodingOf(int feature) =>
        Array.BinarySearch(Features, feature) is >= 0 and int own ? Model.Coding.Features[own] : null;
}
