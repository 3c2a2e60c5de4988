using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Models;

/// <summary>The order in which a mixture's components join until they are one cluster. It is immutable.</summary>
/// <param name="joins">One fewer than the components. Each names a component of either cluster.</param>
internal sealed class Hierarchy((int One, int Other)[] joins)
{
    /// <summary>For a model that is never regrouped.</summary>
    public static Hierarchy None { get; } = new([]);

    public IReadOnlyList<(int One, int Other)> Joins => joins;

    /// <summary>The hierarchy that passes through some clusters, and otherwise keeps to an order of joins.</summary>
    /// <param name="clusters">The cluster of each component. One that no joins connect is made whole last.</param>
    /// <param name="order">Joins that connect all the components.</param>
    public static Hierarchy Through(int[] clusters, IReadOnlyList<(int One, int Other)> order)
    {
        var sets = new DisjointSets(clusters.Length);
        return new([
            .. order
                .Where(join => clusters[join.One] == clusters[join.Other])
                .Concat(clusters.Select((cluster, j) => (One: Array.IndexOf(clusters, cluster), Other: j)))
                .Concat(order)
                .Where(join => sets.Join(join.One, join.Other)),
        ]);
    }

    /// <summary>The cluster of each component when there are so many, numbered by their first components.</summary>
    public int[] Cut(int clusters) => DisjointSets.Of(joins.Length + 1, joins.SkipLast(clusters - 1)).Numbered();
}
