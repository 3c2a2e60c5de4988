using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>Gives components that were fitted without labels to the clusters that labels name.</summary>
internal sealed class LabelAssignment
{
    /// <summary>A label names a component that it has most of, and at least half a row.</summary>
    private const double LeastRows = 0.5;

    /// <summary>Another label with so many rows there, and such a share, gets a copy of the component.</summary>
    private const double RowsForCopy = 8,
        ShareForCopy = 0.1;

    private readonly ClusterTree _tree;

    /// <summary>For each label that has rows, how many of them each component holds.</summary>
    private readonly Dictionary<int, double[]> _held;

    /// <summary>The label that names each component, or <see cref="Tile.NoLabel"/>.</summary>
    private readonly int[] _names;

    /// <param name="tree">That of the components.</param>
    /// <param name="labelled">Some rows of every label, each of weight 1.</param>
    public LabelAssignment(ClusterTree tree, RowStore labelled)
    {
        int[] all = [.. Enumerable.Range(0, tree.Mixture.Count)];
        double[] Held(IEnumerable<RowChoice> rows) =>
            Array.ConvertAll(all, labelled.Select(rows).WithoutLabels().Pass(tree.Mixture, new(ScatterKind.None)).Support);
        _tree = tree;
        _held = labelled
            .Rows()
            .Index()
            .GroupBy(row => row.Item.Label, row => new RowChoice(row.Index))
            .ToDictionary(rows => rows.Key, Held);
        _names = Array.ConvertAll(all, j =>
            _held
                .Keys.Where(label => _held[label][j] >= LeastRows)
                .DefaultIfEmpty(Tile.NoLabel)
                .MaxBy(label => _held.GetValueOrDefault(label)?[j])
        );
    }

    /// <summary>Whether labels name both sides of a saddle.</summary>
    public bool Vouches(Saddle saddle) =>
        new[] { saddle.Near, saddle.Far }.All(side => side.Components.Any(j => _names[j] != Tile.NoLabel));

    /// <summary>
    /// The cluster of each component. Names spread across the least important saddles until so many clusters are left,
    /// and those with no name take the free numbers. Null if there are too few components for that.
    /// </summary>
    public int[]? Spread(int count)
    {
        var (regions, names) = (new DisjointSets(_names.Length), _names.ToArray());
        int spare = names.Count(name => name == Tile.NoLabel) - (count - _held.Count);
        foreach (var (one, other) in _tree.Saddles.Select(saddle => saddle.Ends))
        {
            if (spare <= 0 || Math.Min(names[one], names[other]) != Tile.NoLabel)
                continue;

            int name = Math.Max(names[one], names[other]);
            regions.Join(one, other);
            foreach (int j in regions[one])
                names[j] = name;
            spare--;
        }

        if (spare != 0)
            return null;

        var unnamed = Enumerable
            .Range(0, names.Length)
            .Where(j => names[j] == Tile.NoLabel)
            .GroupBy(j => regions[j][0])
            .OrderByDescending(region => region.Sum(j => _tree.Mixture[j].Weight))
            .ToArray();
        foreach (var (region, name) in unnamed.Zip(Enumerable.Range(0, count).Except(_held.Keys)))
            region.ToList().ForEach(j => names[j] = name);
        return names;
    }

    /// <summary>The components in those clusters, with copies where classes overlap and for a label that names none.</summary>
    public Mixture Start(int[] clusters)
    {
        bool GetsCopy(int label, int j) =>
            (_held[label][j] >= Math.Max(RowsForCopy, ShareForCopy * _held.Values.Sum(own => own[j])))
            || (!clusters.Contains(label) && j == Array.IndexOf(_held[label], _held[label].Max()));
        return new(
            from j in Enumerable.Range(0, clusters.Length)
            let owners = _held.Keys.Where(label => GetsCopy(label, j)).Prepend(clusters[j]).Distinct().ToArray()
            from owner in owners
            select _tree.Mixture[j] with
            {
                Weight = _tree.Mixture[j].Weight / owners.Length,
                Cluster = owner,
            }
        );
    }
}
