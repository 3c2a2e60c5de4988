using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Distributions;

/// <summary>The values of a tile that some independent features are not missing, found once for all components.</summary>
/// <typeparam name="TBlock">Gives each block an instance of its own among a thread's tools.</typeparam>
internal sealed class ObservedValues<TBlock>
    where TBlock : IndependentBlock
{
    private readonly List<(int Row, int Slot, double Value)> _values = [];
    private BlockFeature[]? _features;
    private long _version;

    /// <summary>
    /// Feature by feature: each value, with its row and the slot at which the feature's statistics and table start.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public ReadOnlySpan<(int Row, int Slot, double Value)> In(Tile tile, BlockFeature[] features)
    {
        if (_features != features || _version != tile.Version)
            Read(tile, features);
        return CollectionsMarshal.AsSpan(_values);
    }

    [MethodImpl(Jit.Hot)]
    private void Read(Tile tile, BlockFeature[] features)
    {
        (_features, _version) = (features, tile.Version);
        _values.Clear();
        foreach (BlockFeature feature in features)
        {
            ReadOnlySpan<double> line = tile.Values.Line(feature.Line)[..tile.Count];
            for (int row = 0, slot = feature.Sums.Start.Value; row < line.Length; row++)
            {
                if (line[row] != BlockFeature.Missing)
                    _values.Add((row, slot, line[row]));
            }
        }
    }
}
