namespace MLNet.Mixtures.Common;

/// <summary>What a person is told beside a model's numbers. None of it changes a score.</summary>
/// <param name="Features">The name of each, where that is known. Any may be empty.</param>
/// <param name="Labels">What the label of each cluster stands for, where that is known.</param>
/// <param name="Rows">How many rows the model stands for, where that is known.</param>
internal sealed record Captions(IReadOnlyList<string>? Features = null, IReadOnlyList<string>? Labels = null, double? Rows = null)
{
    public static Captions None { get; } = new();

    /// <summary>A copy of the user's names that later changes cannot reach; null if there are none.</summary>
    public static string[]? CopyOf(IEnumerable<string?>? names) =>
        names?.Select(name => name ?? "").ToArray() is { } copy && copy.Any(name => name != "") ? copy : null;

    /// <summary>As in "Cluster 1" or "Cluster 1 (Adelie)".</summary>
    public string Cluster(int cluster) =>
        Labels?.ElementAtOrDefault(cluster) is { } label && label != Text.Cluster(cluster)
            ? $"{Text.Cluster(cluster)} ({label})"
            : Text.Cluster(cluster);

    /// <summary>Those of a model over some of the features, which is no longer one of the rows.</summary>
    public Captions For(IEnumerable<int> features) =>
        new(Features is null ? null : [.. features.Select(f => Features[f])], Labels);
}
