using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A tile's counts, grouped by feature and value once for all components. Few are distinct, and each is dear.
/// </summary>
internal sealed class DistinctCounts
{
    /// <summary>Transforms are kept from tile to tile, up to about 4 MB of them.</summary>
    private const int MostKept = 4096;

    private readonly Dictionary<double, double[]> _transforms = [];
    private readonly Dictionary<(int Slot, double Count), int> _positions = [];
    private readonly List<(int Slot, double Count)> _distinct = [];
    private readonly List<(int Row, int Position)> _rows = [];
    private double[] _scratch = [];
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
    public void AddLogDensities(NegativeBinomialBlock block, double[] table, Span<double> result)
    {
        for (int i = 0; i < _distinct.Count; i++)
            _scratch[i] = block.LogDensity(table.AsSpan(_distinct[i].Slot), _distinct[i].Count);
        foreach (var (row, position) in _rows)
            result[row] += _scratch[position];
    }

    [MethodImpl(Jit.Hot)]
    public void Gather(ReadOnlySpan<double> shares, Span<double> sums)
    {
        Array.Clear(_scratch);
        foreach (var (row, position) in _rows)
            _scratch[position] += shares[row];
        for (int i = 0; i < _distinct.Count; i++)
        {
            var (slot, count) = _distinct[i];
            sums[slot] += _scratch[i];
            sums[slot + 1] += _scratch[i] * count;
            Vectors.AddScaled(sums.Slice(slot + 2, CountTransform.Length), _scratch[i], TransformOf(count));
        }
    }

    private double[] TransformOf(double count) =>
        CollectionsMarshal.GetValueRefOrAddDefault(_transforms, count, out _) ??= CountTransform.Of(count);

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
            if (_positions.TryAdd((slot, count), _distinct.Count))
                _distinct.Add((slot, count));
            _rows.Add((row, _positions[(slot, count)]));
        }

        Buffers.Grow(ref _scratch, _distinct.Count);
    }
}
