using MLNet.Mixtures.Common;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures;

/// <summary>
/// What a model's clusters are, in the user's own names and units. It comes from the parameters alone, so a loaded model
/// has it too. It is immutable.
/// </summary>
/// <example>
/// <code>
/// MixtureProfile profile = model.Profile();
/// ClusterTrait leading = profile.Clusters[0].Traits[0];
/// string mostTelling = profile.Features[0].Feature;
/// </code>
/// </example>
public sealed class MixtureProfile
{
    /// <summary>A screen has room for this many lines about clusters, and for so many clusters.</summary>
    private const int ScreenLines = 36,
        ScreenClusters = 12;

    internal MixtureProfile(FittedMixture model)
    {
        var (coding, mixture, captions) = (model.Coding, model.Mixture, model.Captions);
        double[] weights = mixture.ClusterWeights();
        List<FeatureSeparation> features = [];
        List<ClusterTrait>[] traits = Array.ConvertAll(weights, _ => new List<ClusterTrait>());
        foreach (int f in Enumerable.Range(0, coding.Features.Count).Where(f => coding.Features[f].Kind != FeatureKind.SetAside))
        {
            var contrast = new Contrast(new(coding, mixture, f), f);
            features.Add(contrast.Separation);
            foreach (int cluster in Enumerable.Range(0, weights.Length).Where(cluster => weights[cluster] > 0))
                traits[cluster].Add(contrast.TraitOf(cluster));
        }

        Features = Array.AsReadOnly([.. features.OrderByDescending(feature => feature.Separation)]);
        Clusters = Array.AsReadOnly([.. weights.Select((weight, j) => new ClusterProfile(j, weight, captions, traits[j]))]);
    }

    /// <summary>In the model's order.</summary>
    public IReadOnlyList<ClusterProfile> Clusters { get; }

    /// <summary>Those that are not set aside, with the one that best separates the clusters first.</summary>
    public IReadOnlyList<FeatureSeparation> Features { get; }

    /// <summary>The leading features, and each cluster's size and leading traits, in about a screen.</summary>
    public override string ToString()
    {
        int traits = Math.Clamp(ScreenLines / Clusters.Count - 1, 2, Clusters.Count == 1 ? 12 : 3);
        ClusterProfile[] rest = [.. Clusters.Skip(ScreenClusters)];
        List<string> lines = [.. Clusters.Take(ScreenClusters).SelectMany(cluster => cluster.Lines(traits))];
        if (rest is not [])
            lines.Add($"And {Text.Count(rest.Length, "more cluster")}: {Text.Percent(rest.Sum(cluster => cluster.Weight))}");
        if (Clusters.Count > 1)
            lines.Add($"Best separated by {string.Join(", ", Features.Take(5))}");
        if (Clusters.Any(cluster => cluster.Traits.Any(trait => trait.Low is not null)))
            lines.Add($"Numbers are medians, and ranges hold {Text.Percent(Contrast.Coverage)} of the rows.");
        return Text.Lines(lines);
    }
}
