using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>Reads the rows of one row group at a time, wherever it is kept. An instance serves one thread.</summary>
internal sealed class RowGroupReader
{
    private byte[]? _valueScratch,
        _weightScratch,
        _labelScratch;
    private byte[]? _values,
        _weights,
        _labels;
    private RowLayout _layout;
    private RowGroup? _rowGroup;

    public void Open(RowStore store, RowGroup rowGroup)
    {
        if (ReferenceEquals(rowGroup, _rowGroup) && _layout == store.Layout)
            return;

        (_rowGroup, _layout) = (rowGroup, store.Layout);
        _values = store.Slabs.Open(rowGroup.Values, ref _valueScratch);
        _weights = rowGroup.Weights is { } weights ? store.Slabs.Open(weights, ref _weightScratch) : null;
        _labels = rowGroup.Labels is { } labels && !_layout.HidesLabels ? store.Slabs.Open(labels, ref _labelScratch) : null;
    }

    public double Weight(int row) =>
        _layout.WeightScale * (_weights is null ? 1 : MemoryMarshal.Cast<byte, double>(_weights)[row]);

    public int Label(int row) => _labels is null ? Tile.NoLabel : MemoryMarshal.Cast<byte, int>(_labels)[row];

    [MethodImpl(Jit.Hot)]
    public void CopyRow<T>(int row, Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int f = 0; f < destination.Length; f++)
        {
            int position = _layout.LineStart(row / TileShape.Rows, f) + row % TileShape.Rows;
            destination[f] = _layout.IsSingle
                ? T.CreateTruncating(MemoryMarshal.Cast<byte, float>(_values)[position])
                : T.CreateTruncating(MemoryMarshal.Cast<byte, double>(_values)[position]);
        }
    }

    /// <summary>Writes the given stored features of each row side by side, and each row's weight, padding included.</summary>
    [MethodImpl(Jit.Hot)]
    public void CopyRows(int[] columns, Span<byte> values, Span<double> weights)
    {
        if (_layout.IsSingle)
            CopyRows(columns, MemoryMarshal.Cast<byte, float>(values));
        else
            CopyRows(columns, MemoryMarshal.Cast<byte, double>(values));

        int count = _rowGroup!.Count;
        weights[..count].Fill(_layout.WeightScale);
        weights[count..TileShape.Pad(count)].Clear();
        for (int row = 0; row < count && _weights is not null; row++)
            weights[row] = Weight(row);
    }

    [MethodImpl(Jit.Hot)]
    public void LoadTile(int index, Tile tile, KernelSet kernels, bool allowSingles = false)
    {
        int first = index * TileShape.Rows,
            count = Math.Min(TileShape.Rows, _rowGroup!.Count - first);
        tile.Reset(_rowGroup.FirstRow + first, count, _layout.Columns.Length);
        tile.AllowsSingles = allowSingles && _rowGroup.FitsSingles;
        kernels.LoadTile(
            _values.AsSpan(index * _layout.TileBytes),
            _layout.IsSingle,
            _layout.StoredFeatures,
            _layout.Columns,
            tile.PaddedCount,
            tile.Values
        );
        if (_weights is not null)
            MemoryMarshal.Cast<byte, double>(_weights).Slice(first, count).CopyTo(tile.Weights);
        for (int row = 0; row < count && _layout.WeightScale != 1; row++)
            tile.Weights[row] *= _layout.WeightScale;
        if (_labels is not null)
            tile.SetLabels(MemoryMarshal.Cast<byte, int>(_labels).Slice(first, count));
        if (_rowGroup.HasMissing)
            tile.FindMissing();
    }

    [MethodImpl(Jit.Hot)]
    private void CopyRows<T>(int[] columns, Span<T> destination)
        where T : unmanaged
    {
        for (int first = 0; first < _rowGroup!.Count; first += TileShape.Rows)
        {
            Prefetcher.Range(_values, (first / TileShape.Rows + 1) * _layout.TileBytes, _layout.TileBytes);
            TransposeKernel.Transpose(
                MemoryMarshal.Cast<byte, T>(_values)[(first * _layout.StoredFeatures)..],
                TileShape.Rows,
                columns,
                TileShape.Pad(Math.Min(TileShape.Rows, _rowGroup.Count - first)),
                destination[(first * columns.Length)..],
                columns.Length
            );
        }
    }
}
