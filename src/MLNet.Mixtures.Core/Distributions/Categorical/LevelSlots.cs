using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>A tile's levels as positions in the table and the statistics, found once for all components.</summary>
internal sealed class LevelSlots
{
    /// <summary>Row by row, a slot for each feature.</summary>
    private int[] _slots = [];
    private BlockFeature[]? _features;
    private long _version;
    private int _rows,
        _width;

    /// <param name="workspace">It has the tile.</param>
    /// <param name="features">Those with levels.</param>
    /// <param name="missing">The slot for a missing value, which is past all the others.</param>
    [MethodImpl(Jit.Inline)]
    public static LevelSlots Of(TileWorkspace workspace, BlockFeature[] features, int missing)
    {
        var own = workspace.Tool<LevelSlots>();
        if (own._features != features || own._version != workspace.Tile.Version)
            own.Read(workspace.Tile, features, missing);
        return own;
    }

    /// <summary>Adds each row's entries of a table. Rows go four at a time, to overlap their sums.</summary>
    [MethodImpl(Jit.Hot)]
    public void AddEntries(double[] table, Span<double> result)
    {
        for (int row = 0, width = _width; row < _rows; row += 4)
        {
            ReadOnlySpan<int> slots = _slots.AsSpan(row * width, 4 * width),
                first = slots[..width],
                second = slots.Slice(width, width),
                third = slots.Slice(2 * width, width),
                fourth = slots.Slice(3 * width, width);
            var (a, b, c, d) = (result[row], result[row + 1], result[row + 2], result[row + 3]);
            for (int f = 0; f < first.Length; f++)
                (a, b, c, d) = (a + table[first[f]], b + table[second[f]], c + table[third[f]], d + table[fourth[f]]);
            (result[row], result[row + 1], result[row + 2], result[row + 3]) = (a, b, c, d);
        }
    }

    [MethodImpl(Jit.Hot)]
    public void Gather(ReadOnlySpan<double> shares, Span<double> sums)
    {
        for (int row = 0; row < _rows; row++)
        {
            double share = shares[row];
            foreach (int slot in _slots.AsSpan(row * _width, share == 0 ? 0 : _width))
                sums[slot] += share;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Read(Tile tile, BlockFeature[] features, int missing)
    {
        (_features, _version, _rows, _width) = (features, tile.Version, tile.PaddedCount, features.Length);
        int[] slots = Buffers.Grow(ref _slots, TileShape.Rows * _width);
        for (int f = 0, width = _width; f < width; f++)
        {
            ReadOnlySpan<double> line = tile.Values.Line(features[f].Line)[.._rows];
            for (int row = 0, start = features[f].Sums.Start.Value; row < line.Length; row++)
                slots[row * width + f] = Math.Min(start + double.ConvertToIntegerNative<int>(line[row]), missing);
        }
    }
}
