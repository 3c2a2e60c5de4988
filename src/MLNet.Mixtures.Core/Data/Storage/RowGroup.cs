using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>Consecutive rows, stored as whole tiles in the precision that they came in.</summary>
/// <param name="FirstRow">The position of the first row in the store.</param>
/// <param name="Count">The number of rows.</param>
/// <param name="Values">Tile by tile, feature by feature, 128 rows each. The last row is repeated to fill the last strip.</param>
/// <param name="Weights">A double for each row, unless all are 1.</param>
/// <param name="Labels">An int for each row, −1 for none, unless none has a label.</param>
/// <param name="MissingCount">The number of values that are NaN.</param>
/// <param name="FitsSingles">Whether every value is within <see cref="Pairs.Range"/>.</param>
internal sealed record RowGroup(
    long FirstRow,
    int Count,
    Slab Values,
    Slab? Weights,
    Slab? Labels,
    int MissingCount,
    bool FitsSingles
)
{
    public bool HasMissing => MissingCount > 0;

    /// <summary>In whole rows. Rows with missing values cost about eight times as much, and more if each has several.</summary>
    public long Cost => HasMissing ? Math.Max(8L * Count, 5L * MissingCount) : Count;

    public int TileCount => (Count + TileShape.Rows - 1) / TileShape.Rows;

    /// <summary>
    /// Enough rows to make a disk read or a handover between threads worthwhile, and few enough to stay in cache.
    /// </summary>
    public static int Capacity(int features) => Math.Clamp(32768 / features / TileShape.Rows, 1, 32) * TileShape.Rows;
}
