using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>Consecutive rows of a tile that lack the same features.</summary>
internal readonly record struct MissingRun(int Start, int Count, int[] Missing)
{
    /// <summary>The sum of these rows' part of a line.</summary>
    [MethodImpl(Jit.Inline)]
    public double Total(ReadOnlySpan<double> line)
    {
        double total = 0;
        foreach (double value in line.Slice(Start, Count))
            total += value;
        return total;
    }
}

/// <summary>Up to 128 rows in double precision, a line for each feature: what one thread works on at a time.</summary>
internal sealed class Tile
{
    public const int NoLabel = -1;

    /// <summary>Each label is a component, so more than this many can only be identifiers or hashes.</summary>
    public const int MostLabels = ushort.MaxValue;

    private readonly AlignedBuffer _weights = AlignedBuffer.WithLines(1);
    private readonly int[] _labels = new int[TileShape.Rows];
    private readonly List<int> _missing = [];
    private double[] _byRow = [];
    private int[] _lines = [];
    private AlignedBuffer _values = AlignedBuffer.WithLines(1),
        _pairs = AlignedBuffer.WithLines(1);
    private bool _hasLabels,
        _needsWidening,
        _hasPairs,
        _isTransposed;

    /// <summary>Rows that were taken as singles are widened only when something needs them.</summary>
    public AlignedBuffer Values
    {
        [MethodImpl(Jit.Inline)]
        get
        {
            if (_needsWidening)
                Pairs.Widen(_pairs, FeatureCount, PaddedCount, _values);
            _needsWidening = false;
            return _values;
        }
    }

    /// <summary>A weight for each row; zero for the rows that pad the tile.</summary>
    public Span<double> Weights => _weights.Line(0);

    /// <summary>A component or <see cref="NoLabel"/> for each row; empty if no row has one.</summary>
    public ReadOnlySpan<int> Labels => _labels.AsSpan(0, _hasLabels ? Count : 0);

    public List<MissingRun> MissingRuns { get; } = [];

    /// <summary>The position of the first row in its store.</summary>
    public long FirstRow { get; private set; }

    /// <summary>Changes whenever other rows are loaded.</summary>
    public long Version { get; private set; }

    public int Count { get; private set; }

    public int PaddedCount => TileShape.Pad(Count);

    public int FeatureCount { get; private set; }

    /// <summary>Whether a density may work in single precision. The values must be within <see cref="Pairs.Range"/>.</summary>
    public bool AllowsSingles { get; set; }

    /// <summary>The values as <see cref="Pairs"/> of singles; null unless those are allowed.</summary>
    public AlignedBuffer? Singles
    {
        [MethodImpl(Jit.Inline)]
        get =>
            !AllowsSingles || MissingRuns.Count > 0 ? null
            : _hasPairs ? _pairs
            : Narrow();
    }

    private int HalfBands => (FeatureCount + TransposeKernel.Band / 2 - 1) & -(TransposeKernel.Band / 2);

    /// <summary>
    /// Makes room for rows of weight 1 with no labels or missing values. The caller fills in <see cref="Values"/>, padding
    /// included.
    /// </summary>
    public void Reset(long firstRow, int count, int features)
    {
        (FirstRow, Count, FeatureCount, _hasLabels) = (firstRow, count, features, false);
        _values = AlignedBuffer.WithLines(TransposeKernel.Pad(features), _values);
        Weights[..count].Fill(1);
        Weights[count..].Clear();
        MissingRuns.Clear();
        Version++;
        (_isTransposed, _needsWidening, AllowsSingles, _hasPairs) = (false, false, false, false);
    }

    /// <summary>Fills in the values from chosen rows, whose features lie side by side and are padded to whole bands.</summary>
    public void Take(ReadOnlySpan<double> rows, ReadOnlySpan<int> chosen) =>
        TransposeKernel.Transpose(rows, TransposeKernel.Pad(FeatureCount), chosen, HalfBands, _values.Span, TileShape.Stride);

    /// <summary>The same from singles.</summary>
    public void Take(ReadOnlySpan<float> rows, ReadOnlySpan<int> chosen)
    {
        _pairs = AlignedBuffer.WithLines(HalfBands, _pairs);
        Span<float> lines = MemoryMarshal.Cast<double, float>(_pairs.Span);
        TransposeKernel.Transpose(rows, TransposeKernel.Pad(FeatureCount), chosen, HalfBands, lines, 2 * TileShape.Stride);
        (_needsWidening, _hasPairs) = (true, true);
    }

    /// <summary>
    /// One row's values side by side, valid until the next call. Whole rows are transposed once for all components. In
    /// a tile with missing values, each component fills those in its own way, so the row is read afresh.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public ReadOnlySpan<double> Row(int row)
    {
        int width = TransposeKernel.Pad(FeatureCount);
        if (_lines.Length != width || _lines[^1] != FeatureCount - 1)
        {
            _lines = TransposeKernel.Runs(Enumerable.Range(0, FeatureCount));
            _byRow = new double[width * TileShape.Rows];
        }

        Span<double> values = _byRow.AsSpan(row * width, FeatureCount);
        for (int f = 0; MissingRuns.Count > 0 && f < values.Length; f++)
            values[f] = Values.Line(f)[row];
        if (MissingRuns.Count == 0 && !_isTransposed)
            TransposeKernel.Transpose<double>(Values.Span, TileShape.Stride, _lines, PaddedCount, _byRow, width);
        _isTransposed = true;
        return values;
    }

    public void SetLabels(ReadOnlySpan<int> labels)
    {
        labels.CopyTo(_labels);
        _hasLabels = true;
    }

    /// <summary>Lists the runs of rows with the same NaN values.</summary>
    [MethodImpl(Jit.Hot)]
    public void FindMissing()
    {
        ReadOnlySpan<double> values = Values.Span;
        for (int row = 0; row < PaddedCount; row++)
        {
            _missing.Clear();
            for (int f = 0; f < FeatureCount; f++)
            {
                if (double.IsNaN(values[f * TileShape.Stride + row]))
                    _missing.Add(f);
            }

            if (_missing.Count == 0)
                continue;
            if (
                MissingRuns is [.., var last]
                && last.Start + last.Count == row
                && CollectionsMarshal.AsSpan(_missing).SequenceEqual(last.Missing)
            )
            {
                MissingRuns[^1] = last with { Count = last.Count + 1 };
            }
            else
            {
                MissingRuns.Add(new(row, 1, [.. _missing]));
            }
        }
    }

    private AlignedBuffer Narrow()
    {
        (_pairs, _hasPairs) = (AlignedBuffer.WithLines(FeatureCount, _pairs), true);
        Pairs.Narrow(_values, FeatureCount, PaddedCount, _pairs);
        return _pairs;
    }
}
