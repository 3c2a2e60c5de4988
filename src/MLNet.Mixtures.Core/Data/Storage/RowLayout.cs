using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>How a store's row groups are laid out, and which of their features it shows.</summary>
/// <param name="IsSingle">Whether values are singles and not doubles.</param>
/// <param name="StoredFeatures">The number of features in each row group.</param>
/// <param name="Columns">The stored position of each feature shown.</param>
/// <param name="HidesLabels">Whether every row is shown as unlabelled.</param>
internal readonly record struct RowLayout(bool IsSingle, int StoredFeatures, int[] Columns, bool HidesLabels = false)
{
    /// <summary>What every stored weight is multiplied by.</summary>
    public double WeightScale { get; init; } = 1;

    public int TileBytes => StoredFeatures * TileShape.Rows * (IsSingle ? sizeof(float) : sizeof(double));

    /// <summary>Where in a row group one tile's values of one feature start.</summary>
    [MethodImpl(Jit.Inline)]
    public int LineStart(int tile, int feature) => (tile * StoredFeatures + Columns[feature]) * TileShape.Rows;
}
