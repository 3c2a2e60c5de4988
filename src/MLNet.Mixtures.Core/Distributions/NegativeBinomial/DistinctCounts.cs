using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A tile's counts, grouped by feature and value once for all components. Few are distinct, and each has many statistics.
/// </summary>
internal sealed class DistinctCounts
{
    /// <summary>Transforms are kept from tile to tile, up to about 4 MB of them.</summary>
    private const int MostKept = 4096;

    private readonly Dictionary<double, double[]> _transforms = [];
    private readonly Dictionary<long, int> _positions = [];
    private readonly List<(int Slot, double Count, double[] Transform)> _distinct = [];
    private readonly List<(int Row, int Position)> _rows = [];
    private double[] _totals = [];
    private BlockFeature[]? _features;
    private long _version;

    public static DistinctCounts Of(TileWorkspace workspace, BlockFeature[] features)
    {
        var own = workspace.Tool<DistinctCounts>();
        if (own._features != features || own._version != workspace.Tile.Version)
            own.Read(workspace, features);
        return own;
    }

    [MethodImpl(Jit.Hot)]
    public void Gather(ReadOnlySpan<double> shares, Span<double> sums)
    {
        Array.Clear(_totals);
        foreach (var (row, position) in _rows)
            _totals[position] += shares[row];
        for (int i = 0; i < _distinct.Count; i++)
        {
            var (slot, count, transform) = _distinct[i];
            sums[slot] += _totals[i];
            sums[slot + 1] += _totals[i] * count;
            Vectors.AddScaled(sums.Slice(slot + 2, CountTransform.Length), _totals[i], transform);
        }
    }

    [MethodImpl(Jit.Hot)]
    private void Read(TileWorkspace workspace, BlockFeature[] features)
    {
        (_features, _version) = (features, workspace.Tile.Version);
        _positions.Clear();
        _distinct.Clear();
        _rows.Clear();
        if (_transforms.Count > MostKept)
            _transforms.Clear();

        foreach (var (row, slot, count) in workspace.Tool<ObservedValues<NegativeBinomialBlock>>().In(workspace.Tile, features))
        {
            ref int position = ref CollectionsMarshal.GetValueRefOrAddDefault(
                _positions,
                (long)count * features[^1].Sums.End.Value + slot,
                out bool isKnown
            );
            if (!isKnown)
            {
                position = _distinct.Count;
                _distinct.Add(
                    (
                        slot,
                        count,
                        CollectionsMarshal.GetValueRefOrAddDefault(_transforms, count, out _) ??= CountTransform.Of(count)
                    )
                );
            }

            _rows.Add((row, position));
        }

        Buffers.Grow(ref _totals, _distinct.Count);
    }
}
