using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// One side of a saddle: the components that higher saddles connect, each with its rows and its height above the saddle.
/// </summary>
internal sealed record Branch(int[] Components, double[] Rows, double[] Heights)
{
    /// <summary>About how many of its rows stand above the saddle.</summary>
    public double Mass => Rows.Zip(Heights, (rows, height) => rows * (1 - Math.Exp(-height))).Sum();

    /// <summary>The greatest height, after taking from each so many times 1 / √rows, which its error goes by.</summary>
    public double Height(double errors) => Rows.Zip(Heights, (rows, height) => height - errors / Math.Sqrt(rows + 1e-9)).Max();
}

/// <summary>
/// Where two regions first meet as the log-density is lowered. Heights are measured from each region's own top, so noise,
/// which is level with the saddles about it, joins one region and does not bridge two.
/// </summary>
internal sealed record Saddle(int One, int Other, Branch Near, Branch Far)
{
    /// <summary>Among n rows, Gaussians that tile one even curve leave dips of up to about this many times 1 / √n.</summary>
    public const double ChanceDip = 6;

    /// <summary>
    /// Beyond this the space between is empty, and depth adds little, or a few far rows would outrank a whole shape.
    /// </summary>
    private const double Deep = 3;

    public (int One, int Other) Ends => (One, Other);

    /// <summary>How far it lies below the lower side, beyond what chance would give.</summary>
    public double Depth => DepthBeyond(ChanceDip);

    public double Mass { get; } = Math.Min(Near.Mass, Far.Mass);

    /// <summary>
    /// What it ranks by. A few far rows count for less than many behind a fair dip, and for more than a spurious mode.
    /// </summary>
    public double Importance =>
        Depth switch
        {
            <= 0 and var depth => depth,
            < Deep and var depth => Mass * depth * depth,
            var depth => Mass * Deep * Deep * (1 + Math.Log(depth / Deep) / 2),
        };

    /// <summary>How far it lies below the lower side, after so many errors are taken from each.</summary>
    public double DepthBeyond(double errors) => Math.Min(Near.Height(errors), Far.Height(errors));

    /// <summary>A mixture's hierarchy: through its clusters, and otherwise across its saddles in their order.</summary>
    /// <inheritdoc cref="Of" path="/param"/>
    public static Hierarchy HierarchyOf(Mixture mixture, double rows, Scheduler scheduler) =>
        Hierarchy.Through(mixture.Clusters(), [.. Of(mixture, rows, scheduler).Select(saddle => saddle.Ends)]);

    /// <summary>Those of a mixture, least important first. They connect all its components.</summary>
    /// <param name="mixture">The components.</param>
    /// <param name="rows">The number that they were fitted to.</param>
    /// <param name="scheduler">The threads.</param>
    public static Saddle[] Of(Mixture mixture, double rows, Scheduler scheduler)
    {
        var (ridges, regions, saddles) = (
            new Ridgelines(mixture, scheduler),
            new DisjointSets(mixture.Count),
            new List<Saddle>()
        );
        foreach (var (one, other, level) in ridges.LowestPoints().OrderByDescending(saddle => saddle.Level))
        {
            Branch BranchOf(IReadOnlyList<int> region) =>
                new(
                    [.. region],
                    [.. region.Select(j => rows * mixture[j].Weight)],
                    [.. region.Select(j => ridges.Peaks[j] - level)]
                );
            if (!regions.AreJoined(one, other))
                saddles.Add(new(one, other, BranchOf(regions[one]), BranchOf(regions[other])));
            regions.Join(one, other);
        }

        return [.. saddles.OrderBy(saddle => saddle.Importance)];
    }
}
