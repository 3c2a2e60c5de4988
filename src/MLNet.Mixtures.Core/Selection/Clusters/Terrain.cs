using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>Groups the components of a table's mixture into clusters, by the valleys of its density. Depths are in nats.</summary>
/// <param name="mixture">Components with joint features that have no factors.</param>
/// <param name="rows">The number that they were fitted to.</param>
/// <param name="sample">Rows without labels, whose weights count observations.</param>
internal sealed class Terrain(Mixture mixture, double rows, RowStore sample)
{
    /// <summary>However many rows there are, Gaussians that tile a flat shape leave ripples this deep.</summary>
    private const double Ripple = 0.5;

    /// <summary>Thin tiles meet badly. Each nat of a shape's hollowness, within bounds, deepens its ripples and their errors.</summary>
    private const double RipplePerHollowness = 0.4,
        ErrorsPerHollowness = 4,
        LeastHollowness = 0.3,
        MostHollowness = 3.3;

    /// <summary>A side that rises less than so many times 1 / √rows has no mode of its own.</summary>
    private const double ChanceMode = 0.5;

    /// <summary>A valley this deep can part two of a given number of clusters.</summary>
    private const double LeastParting = 0.3;

    /// <summary>A ripple may be somewhat deeper than a valley that outranks it. If it is deep, the valley must be far deeper.</summary>
    private const double RippleMargin = 1.5,
        DeepRipple = 4,
        ClearGap = 2;

    /// <summary>A deep valley within a cluster is no fault if it sets off less than this share of what a cut does.</summary>
    private const double Stray = 0.1;

    private readonly Tiling _tiling = new(mixture, sample);

    public Mixture Mixture => mixture;

    /// <summary>Least important first.</summary>
    public Valley[] Valleys { get; } = Valley.Of(mixture, rows, sample.Scheduler);

    /// <summary>The cluster of each component as a person would count them: a shallow valley is crossed if there is a reason.</summary>
    public int[] Counted => field ??= Join(WithReasons([.. Valleys.Where(IsShallow)]));

    /// <summary>The same with every shallow valley crossed.</summary>
    public int[] Regions => Join(Valleys.Where(IsShallow));

    /// <summary>So many clusters: the counted ones if they are as many, or else those that the most important valleys part.</summary>
    public int[] Cut(int clusters) => Counted.Max() == clusters - 1 ? Counted : Join(Valleys.SkipLast(clusters - 1));

    /// <summary>
    /// Whether some clusters are the density's own: valleys part them all, and those within them are ripples. Real tables
    /// have valleys everywhere, and seldom pass.
    /// </summary>
    /// <param name="clusters">The cluster of each component.</param>
    /// <param name="isVouchedFor">Whether labels put both sides of a valley in one cluster.</param>
    public bool Supports(int[] clusters, Func<Valley, bool>? isVouchedFor = null)
    {
        ILookup<bool, Valley> byParting = Valleys.ToLookup(valley => clusters[valley.One] != clusters[valley.Other]);
        if (!byParting[true].Any())
            return false;

        var (parting, mass) = (byParting[true].Min(valley => valley.Depth), byParting[true].Min(valley => valley.Mass));
        double within = byParting[false]
            .Where(valley => valley.Mass > Stray * mass && isVouchedFor?.Invoke(valley) != true)
            .Select(valley => valley.Depth)
            .Append(0)
            .Max();
        double deepestRipple = Math.Max(Math.Min(DeepRipple, RippleMargin * parting), parting / ClearGap);
        return parting > LeastParting && (within < LeastParting || (within < deepestRipple && HasTiles(clusters)));
    }

    /// <summary>Whether the components of some cluster tile a shape.</summary>
    public bool HasTiles(int[] clusters) => Enumerable.Range(0, clusters.Length).GroupBy(j => clusters[j]).Any(_tiling.AreTiles);

    private IEnumerable<Valley> WithReasons(Valley[] shallow)
    {
        var regions = DisjointSets.Of(mixture.Count, shallow.Select(valley => valley.Ends));
        var areTiles = shallow.Select(valley => regions[valley.One]).Distinct().ToDictionary(own => own, _tiling.AreTiles);
        return shallow.Where(valley =>
            areTiles[regions[valley.One]]
            || IsShoulder(valley)
            || _tiling.IsBackground(valley.Near.Height(0), valley.Far.Height(0))
        );
    }

    private bool IsShallow(Valley valley)
    {
        bool IsRippleAt(double hollowness)
        {
            double excess = Math.Clamp(hollowness, LeastHollowness, MostHollowness) - LeastHollowness;
            return valley.DepthBeyond(Valley.ChanceDip + ErrorsPerHollowness * excess) <= Ripple + RipplePerHollowness * excess;
        }

        return IsRippleAt(MostHollowness)
            && IsRippleAt(_tiling.Hollowness([.. valley.Near.Components, .. valley.Far.Components]));
    }

    /// <summary>The tail of a skewed cluster is such a side, and so is a halo.</summary>
    private bool IsShoulder(Valley valley) => valley.DepthBeyond(ChanceMode) <= 0 && !_tiling.Cross(valley.One, valley.Other);

    private int[] Join(IEnumerable<Valley> valleys) =>
        DisjointSets.Of(mixture.Count, valleys.Select(valley => valley.Ends)).Numbered();
}
