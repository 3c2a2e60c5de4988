using System.Runtime.InteropServices;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>The shortlists of some consecutive row groups. A pair is a row and a component that it lists.</summary>
/// <param name="RowGroups">Those of the store.</param>
/// <param name="Starts">An int for each component, where its pairs start; then their number.</param>
/// <param name="Rows">A ushort for each pair, component by component: its row, counted from the section's first.</param>
internal sealed record Section(Range RowGroups, Slab Starts, Slab Rows)
{
    /// <summary>With a few pairs for each row, this about fills a component's tile.</summary>
    private const int RowsPerComponent = 32,
        FewestRows = 2048;

    /// <summary>A thread holds a section's values and pairs while it works on them, outside the memory budget.</summary>
    private const int MostValues = 1 << 20,
        MostRows = 1 << 15;

    /// <summary>A double for each pair, once SAGE or CEMM asks for it to be kept.</summary>
    public Slab? LogDensities { get; set; }

    /// <summary>
    /// How many times as long a pair takes from a list as in a whole tile. Fetching a row twice, and its posterior, take
    /// about as long as seven sums for each feature do.
    /// </summary>
    public static double PairCost(Density density) => 1.3 + 7.0 * (density.FeatureCount + 3) / density.SumCount(ScatterKind.Own);

    /// <summary>The row groups of each section, by the data's shape alone.</summary>
    public static Range[] Divide(RowStore rows, int components)
    {
        long size = Math.Min(
            Math.Clamp((long)RowsPerComponent * components, FewestRows, MostRows),
            MostValues / rows.Layout.StoredFeatures
        );
        long rowGroups = rows.RowGroups.Count,
            count = Math.Min(rowGroups, (rows.Count + size - 1) / Math.Max(1, size));
        int Start(int index) => (int)(rowGroups * index / count);
        return [.. Enumerable.Range(0, (int)count).Select(index => Start(index)..Start(index + 1))];
    }

    public static Section Of(Range rowGroups, List<ushort>[] lists, SlabStore slabs)
    {
        var starts = new int[lists.Length + 1];
        for (int j = 0; j < lists.Length; j++)
            starts[j + 1] = checked(starts[j] + lists[j].Count);

        var rows = new ushort[starts[^1]];
        for (int j = 0; j < lists.Length; j++)
            CollectionsMarshal.AsSpan(lists[j]).CopyTo(rows.AsSpan(starts[j]));
        return new(rowGroups, slabs.Add<int>(starts), slabs.Add<ushort>(rows));
    }
}
