using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Selection;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>The order in which a model's components join, against the number of clusters that is left.</summary>
internal static class HierarchyPlot
{
    /// <summary>
    /// How deep a saddle must be to count depends a little on the rows. A model that does not know them takes so many.
    /// </summary>
    private const double UsualRows = 1000;

    /// <summary>That of a Gaussian mixture, which keeps none.</summary>
    public static Hierarchy HierarchyOf(FittedMixture model) =>
        model.IsPlain ? Saddle.HierarchyOf(model.Mixture, model.Captions.Rows ?? UsualRows, new Scheduler()) : model.Hierarchy;

    public static Plot Draw(FittedMixture model)
    {
        Hierarchy hierarchy = HierarchyOf(model);
        int count = model.Mixture.Count;
        Plot plot = Look.NewPlot("Number of clusters", "");
        int[] leaves = LeavesInOrder(count, hierarchy);
        var sets = new DisjointSets(count);

        // For each component, where the branch that holds it now ends.
        Coordinates[] ends = [.. Enumerable.Range(0, count).Select(j => new Coordinates(count, -Array.IndexOf(leaves, j)))];
        foreach (var (step, (one, other)) in hierarchy.Joins.Index())
        {
            var (from, to, left) = (ends[one], ends[other], count - 1 - step);
            Color color = left >= model.NumberOfClusters ? Look.ColorOf(model.Clusters[one]) : Colors.Black;
            plot.AddCurve([from.X, left, left, to.X], [from.Y, from.Y, to.Y, to.Y], color, 1.5f);
            sets.Join(one, other);
            foreach (int j in sets[one])
                ends[j] = new(left, (from.Y + to.Y) / 2);
        }

        foreach (var (place, j) in leaves.Index())
            plot.Add.Marker(count, -place, Look.ShapeOf(model.Clusters[j]), count > 30 ? 4 : 9, Look.ColorOf(model.Clusters[j]));
        plot.Axes.Left.SetTicks(
            from leaf in leaves.Index()
            group -leaf.Index by model.Clusters[leaf.Item] into own
            select (own.Average(), $"{Look.Short(model.Captions.Cluster(own.Key))}: {Text.Percent(model.Weights[own.Key])}")
        );
        plot.HideGrid();
        plot.Axes.Bottom.SetNumberTicks(areWhole: true);
        plot.Axes.SetLimits(count + 0.03 * count, 1 - 0.05 * count, 0.3 - count, 0.7);
        return plot;
    }

    /// <summary>An order in which no branches cross, with earlier components first.</summary>
    private static int[] LeavesInOrder(int count, Hierarchy hierarchy)
    {
        int[][] branches = [.. Enumerable.Range(0, count).Select(j => new[] { j })];
        foreach (var (one, other) in hierarchy.Joins)
        {
            int[] joined =
            [
                .. new[] { branches[one], branches[other] }.OrderBy(branch => branch.Min()).SelectMany(branch => branch),
            ];
            Array.ForEach(joined, j => branches[j] = joined);
        }

        return branches[0];
    }
}
