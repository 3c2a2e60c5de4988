using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>A tile's independent features as positions in a <see cref="Margins.Table"/>, found once for all components.</summary>
internal sealed class MarginTile
{
    /// <summary>Row by row, a slot for each feature with levels. A missing one has the slot past the last.</summary>
    private int[] _slots = [];
    private readonly List<(int Row, int Slot, double Value)> _normals = [];
    private MarginLayout? _layout;
    private long _version;
    private int _rows,
        _width;

    [MethodImpl(Jit.Inline)]
    public static MarginTile Of(TileWorkspace workspace, MarginLayout layout)
    {
        var own = workspace.Tool<MarginTile>();
        if (own._layout != layout || own._version != workspace.Tile.Version)
            own.Read(workspace.Tile, layout);
        return own;
    }

    /// <summary>
    /// Adds each row's entries of a table, for the features with levels. Rows go four at a time, to overlap their sums.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public void AddLevels(double[] table, Span<double> result)
    {
        for (int row = 0, width = _width; row < _rows && width > 0; row += 4)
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
    public void AddNormals(double[] table, Span<double> result)
    {
        foreach (var (row, slot, value) in CollectionsMarshal.AsSpan(_normals))
            result[row] += Margins.Normal(table, slot, value);
    }

    /// <summary>Adds each row to the statistics by its share. They have one more slot, for missing levels.</summary>
    [MethodImpl(Jit.Hot)]
    public void Gather(ReadOnlySpan<double> shares, Span<double> sums)
    {
        foreach (var (row, slot, value) in CollectionsMarshal.AsSpan(_normals))
        {
            if (shares[row] == 0)
                continue;

            double weighted = shares[row] * value;
            sums[slot] += shares[row];
            sums[slot + 1] += weighted;
            sums[slot + 2] += weighted * value;
        }

        for (int row = 0; row < _rows; row++)
        {
            double share = shares[row];
            foreach (int slot in _slots.AsSpan(row * _width, share == 0 ? 0 : _width))
                sums[slot] += share;
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Read(Tile tile, MarginLayout layout)
    {
        (_layout, _version, _rows, _width) = (layout, tile.Version, tile.PaddedCount, layout.LevelledCount);
        int[] slots = Buffers.Grow(ref _slots, TileShape.Rows * _width);
        for (int f = 0, width = _width, missing = layout.Size; f < width; f++)
        {
            ReadOnlySpan<double> line = tile.Values.Line(layout.FirstLine + f)[.._rows];
            for (int row = 0, start = layout.Start(f); row < line.Length; row++)
                slots[row * width + f] = Math.Min(start + double.ConvertToIntegerNative<int>(line[row]), missing);
        }

        _normals.Clear();
        for (int f = _width; f < layout.Count; f++)
        {
            ReadOnlySpan<double> line = tile.Values.Line(layout.FirstLine + f)[..tile.Count];
            for (int row = 0; row < line.Length; row++)
            {
                if (line[row] != TableCoding.Absent)
                    _normals.Add((row, layout.Start(f), line[row]));
            }
        }
    }
}
