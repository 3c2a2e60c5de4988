using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Models;

/// <summary>
/// A mixture with the coding of its features: all that a fitted model is. It is immutable, and what it makes on first use
/// is the same whichever thread makes it.
/// </summary>
internal sealed class FittedMixture(TableCoding coding, Mixture mixture, Hierarchy hierarchy, Captions captions)
{
    public TableCoding Coding => coding;

    public Mixture Mixture => mixture;

    public Hierarchy Hierarchy => hierarchy;

    public Captions Captions => captions;

    /// <summary>Whether it is of Gaussians over plain numbers, one for each cluster.</summary>
    public bool IsPlain => coding.IsPlain;

    public IReadOnlyList<MixtureFeature> Features =>
        field ??= Array.AsReadOnly([.. coding.Features.Select((feature, f) => new MixtureFeature(feature, IsShared(f)))]);

    /// <summary>Each cluster's share of the rows.</summary>
    public IReadOnlyList<double> Weights { get; } = Array.AsReadOnly(mixture.ClusterWeights());

    public int NumberOfClusters => Weights.Count;

    /// <summary>The cluster of each component.</summary>
    public int[] Clusters { get; } = mixture.Clusters();

    public Density[] Densities { get; } = [.. mixture.Select(component => component.Density)];

    /// <summary>The centres and scales of the joint features; null if there are none.</summary>
    public Mixture? Cores => coding.JointCount == 0 ? null : mixture.WithDensities(density => density.Core!);

    /// <summary>Those with a weight of 1 each, so that their log terms are their log-densities.</summary>
    public GaussianPanel? CorePanel =>
        field ??= Cores is { } cores ? new(new(cores.Select(core => core with { Weight = 1 }))) : null;

    public IndependentPanel IndependentPanel => field ??= new(Array.ConvertAll(Densities, density => density.Independent));

    /// <summary>The whole of a model that <see cref="IsPlain"/>.</summary>
    public GaussianPanel PlainPanel => field ??= new(mixture);

    public static FittedMixture OfGaussians(Mixture gaussians, Captions captions) =>
        new(TableCoding.Plain(gaussians.FeatureCount, captions.Features), gaussians, Hierarchy.None, captions);

    public IRowScores CreateScorer() => IsPlain ? new GaussianScorer(PlainPanel) : new TableScorer(this);

    public FittedMixture With(Captions other) =>
        other == captions ? this
        : IsPlain ? OfGaussians(mixture, other)
        : new(coding, mixture, hierarchy, other);

    /// <summary>The same features and clusters with other parameters.</summary>
    public FittedMixture With(Mixture other) => new(coding, other, hierarchy, captions);

    /// <summary>The same density in another number of clusters, which labels do not name.</summary>
    public FittedMixture InClusters(int count) =>
        count == NumberOfClusters
            ? this
            : new(coding, mixture.InClusters(hierarchy.Cut(count)), hierarchy, captions with { Labels = null });

    /// <summary>Whether an independent feature has one distribution in every component.</summary>
    public bool IsShared(BlockFeature feature) =>
        Densities.Length > 1
        && Densities.All(density =>
            density.Independent.Table.AsSpan(feature.Sums).SequenceEqual(Densities[0].Independent.Table.AsSpan(feature.Sums))
        );

    private bool IsShared(int feature) =>
        coding.LinesOf(feature) is var (value, code)
        && Math.Max(value, code) >= 0
        && new[] { value, code }.All(line => line < 0 || (line >= coding.JointCount && IsShared(coding.Layout.AtLine(line))));
}
