using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Groups the components of a table's mixture into clusters, by the saddles of its density. Depths are in nats.
/// </summary>
/// <param name="mixture">Components with joint features that have no factors.</param>
/// <param name="rows">The number that they were fitted to.</param>
/// <param name="sample">Rows without labels, whose weights count observations.</param>
internal sealed class ClusterTree(Mixture mixture, double rows, RowStore sample)
{
    /// <summary>
    /// However many rows there are, Gaussians that tile a flat shape leave spurious modes with saddles this deep.
    /// </summary>
    private const double SpuriousDepth = 0.5;

    /// <summary>
    /// Thin tiles meet badly. Each nat of a shape's hollowness, within bounds, deepens its spurious saddles and their
    /// errors.
    /// </summary>
    private const double SpuriousDepthPerHollowness = 0.4,
        ErrorsPerHollowness = 4,
        LeastHollowness = 0.3,
        MostHollowness = 3.3;

    /// <summary>A saddle this deep can part two of a given number of clusters.</summary>
    private const double LeastParting = 0.3;

    /// <summary>A deep saddle within a cluster is no fault if it sets off less than this share of what a cut does.</summary>
    private const double Stray = 0.1;

    private readonly ClusterShapes _shapes = new(mixture, sample);

    public Mixture Mixture => mixture;

    /// <summary>Least important first.</summary>
    public Saddle[] Saddles { get; } = Saddle.Of(mixture, rows, sample.Scheduler);

    /// <summary>
    /// The cluster of each component as a person would count them: a shallow saddle is crossed if there is a reason.
    /// </summary>
    public int[] Counted => field ??= Join(WithReasons([.. Saddles.Where(IsShallow)]));

    /// <summary>The same with every shallow saddle crossed.</summary>
    public int[] Regions => Join(Saddles.Where(IsShallow));

    /// <summary>
    /// So many clusters: the counted ones if they are as many, or else those that the most important saddles part.
    /// </summary>
    public int[] Cut(int clusters) => Counted.Max() == clusters - 1 ? Counted : Join(Saddles.SkipLast(clusters - 1));

    /// <summary>
    /// Whether some clusters are the density's own: saddles part them all, and those within them are spurious. Real tables
    /// have saddles everywhere, and seldom pass.
    /// </summary>
    /// <param name="clusters">The cluster of each component.</param>
    /// <param name="isVouchedFor">Whether labels put both sides of a saddle in one cluster.</param>
    public bool Supports(int[] clusters, Func<Saddle, bool>? isVouchedFor = null)
    {
        ILookup<bool, Saddle> byParting = Saddles.ToLookup(saddle => clusters[saddle.One] != clusters[saddle.Other]);
        if (!byParting[true].Any())
            return false;

        var (parting, mass) = (byParting[true].Min(saddle => saddle.Depth), byParting[true].Min(saddle => saddle.Mass));
        double within = byParting[false]
            .Where(saddle => saddle.Mass > Stray * mass && isVouchedFor?.Invoke(saddle) != true)
            .Select(saddle => saddle.Depth)
            .Append(0)
            .Max();

        return parting > LeastParting && (within < LeastParting || (within < parting && HasTiles(clusters)));
    }

    /// <summary>Whether the components of some cluster tile a shape.</summary>
    public bool HasTiles(int[] clusters) => Enumerable.Range(0, clusters.Length).GroupBy(j => clusters[j]).Any(_shapes.AreTiles);

    private IEnumerable<Saddle> WithReasons(Saddle[] shallow)
    {
        var regions = DisjointSets.Of(mixture.Count, shallow.Select(saddle => saddle.Ends));
        var areTiles = shallow.Select(saddle => regions[saddle.One]).Distinct().ToDictionary(own => own, _shapes.AreTiles);
        return shallow.Where(saddle =>
            areTiles[regions[saddle.One]]
            || IsShoulder(saddle)
            || _shapes.IsBackground(saddle.Near.Height(0), saddle.Far.Height(0))
        );
    }

    private bool IsShallow(Saddle saddle)
    {
        bool IsSpuriousAt(double hollowness)
        {
            double excess = Math.Clamp(hollowness, LeastHollowness, MostHollowness) - LeastHollowness;
            return saddle.DepthBeyond(Saddle.ChanceDip + ErrorsPerHollowness * excess)
                <= SpuriousDepth + SpuriousDepthPerHollowness * excess;
        }

        return IsSpuriousAt(MostHollowness)
            && IsSpuriousAt(_shapes.Hollowness([.. saddle.Near.Components, .. saddle.Far.Components]));
    }

    /// <summary>
    /// Whether one side has no mode of its own, like the tail of a skewed cluster or a wide component about a narrow one.
    /// </summary>
    private bool IsShoulder(Saddle saddle) => saddle.DepthBeyond(0) <= 0 && !_shapes.Cross(saddle.One, saddle.Other);

    private int[] Join(IEnumerable<Saddle> saddles) =>
        DisjointSets.Of(mixture.Count, saddles.Select(saddle => saddle.Ends)).Numbered();
}
