using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>
/// The rows of a <see cref="Section"/>, each with its features side by side, so that any of them can make a tile. An
/// instance serves one thread.
/// </summary>
internal sealed class SectionRows(TileEvaluator evaluator)
{
    private readonly int[] _chosen = new int[TileShape.Rows];

    /// <summary>Row by row, in the precision that they are stored in.</summary>
    private byte[] _values = [];
    private double[] _weights = [];
    private int _features;
    private bool _isSingle,
        _hasMissing,
        _inRange;

    /// <summary>With the rows that pad the last tile.</summary>
    public int PaddedCount { get; private set; }

    /// <summary>Zero for the rows that pad.</summary>
    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, PaddedCount);

    private int Width => TransposeKernel.Pad(_features);

    [MethodImpl(Jit.Hot)]
    public void Load(RowStore store, Range rowGroups)
    {
        (_features, _isSingle, _hasMissing, PaddedCount) = (store.FeatureCount, store.Layout.IsSingle, false, 0);
        _inRange = true;
        int[] columns = TransposeKernel.Runs(store.Layout.Columns);
        int rowBytes = Width * (_isSingle ? sizeof(float) : sizeof(double)),
            room = (rowGroups.End.Value - rowGroups.Start.Value) * TileShape.Pad(store.RowGroups[0].Count);
        Buffers.Grow(ref _values, room * rowBytes);
        Buffers.Grow(ref _weights, room);
        foreach (int index in store.OpenRowGroups(rowGroups, evaluator))
        {
            RowGroup rowGroup = store.RowGroups[index];
            evaluator.Reader.CopyRows(columns, _values.AsSpan(PaddedCount * rowBytes), _weights.AsSpan(PaddedCount));
            (_hasMissing, _inRange) = (_hasMissing || rowGroup.HasMissing, _inRange && rowGroup.FitsSingles);
            PaddedCount += TileShape.Pad(rowGroup.Count);
        }
    }

    /// <summary>Puts up to a tile of rows into the evaluator's. Their weights and labels are left out.</summary>
    [MethodImpl(Jit.Hot)]
    public void LoadTile(ReadOnlySpan<ushort> rows)
    {
        Tile tile = evaluator.Tile;
        tile.Reset(firstRow: 0, rows.Length, _features);
        Span<int> chosen = _chosen.AsSpan(0, tile.PaddedCount);
        for (int i = 0; i < rows.Length; i++)
            chosen[i] = rows[i];
        chosen[rows.Length..].Fill(rows[^1]);

        tile.AllowsSingles = _inRange;
        if (_isSingle)
            tile.Take(MemoryMarshal.Cast<byte, float>(_values), chosen);
        else
            tile.Take(MemoryMarshal.Cast<byte, double>(_values), chosen);
        if (_hasMissing)
            tile.FindMissing();
    }
}
