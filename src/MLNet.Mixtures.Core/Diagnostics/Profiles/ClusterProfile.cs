using MLNet.Mixtures.Common;
using MLNet.Mixtures.Diagnostics;

namespace MLNet.Mixtures;

/// <summary>One cluster's size, and what sets it apart. It is immutable.</summary>
public sealed class ClusterProfile
{
    internal ClusterProfile(int cluster, double weight, Captions captions, IEnumerable<ClusterTrait> traits) =>
        (Number, Name, Weight, RowCount, Traits) = (
            cluster + 1,
            captions.Cluster(cluster),
            weight,
            weight * captions.Rows,
            Array.AsReadOnly([.. traits.OrderByDescending(trait => trait.Strength)])
        );

    /// <summary>Its <c>PredictedLabel</c>, from 1. A model's <c>Predict</c> gives one less.</summary>
    public int Number { get; }

    /// <summary>As in "Cluster 1", or with known labels "Cluster 1 (Adelie)".</summary>
    public string Name { get; }

    /// <summary>Its share of the rows.</summary>
    public double Weight { get; }

    /// <summary>
    /// That share of the rows that were fitted, in which a doubtful row counts in part. It is null for a model that was given
    /// or read from JSON, and with sampling weights.
    /// </summary>
    public double? RowCount { get; }

    /// <summary>One for each feature that is not set aside, the strongest first; none if it has no weight.</summary>
    public IReadOnlyList<ClusterTrait> Traits { get; }

    /// <summary>As in "36%, about 123 rows".</summary>
    internal string Size =>
        Text.Percent(Weight)
        + (RowCount is >= 1 and < 1e15 and var rows ? $", about {Text.Count((long)Math.Round(rows), "row")}" : "");

    /// <summary>Its name, its size and its three leading traits.</summary>
    public override string ToString() => Text.Lines(Lines(3));

    /// <summary>Phrases for at most so many traits. Where none is telling, they say so, and give its typical values.</summary>
    internal IEnumerable<string> Leading(int count) =>
        Traits is [{ Kind: TraitKind.Ordinary }, ..]
            ?
            [
                .. Weight < 1 - Contrast.Nothing ? ["No feature by itself sets it apart."] : Array.Empty<string>(),
                .. Traits.Take(count).Select(trait => $"{trait}"),
            ]
            : Traits.TakeWhile(trait => trait.Kind != TraitKind.Ordinary).Take(count).Select(trait => $"{trait}");

    internal IEnumerable<string> Lines(int traits) => Leading(traits).Select(line => $"  {line}").Prepend($"{Name}: {Size}");
}
