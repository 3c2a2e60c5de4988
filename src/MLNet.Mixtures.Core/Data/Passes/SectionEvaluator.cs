using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>
/// The E-step and the gathering of moments for the pairs of one <see cref="Section"/>. Each component gets tiles of its
/// own rows, so densities need not know of lists. An instance serves one thread.
/// </summary>
internal sealed class SectionEvaluator(TileEvaluator evaluator)
{
    private readonly SectionRows _rows = new(evaluator);
    private List<ushort>[] _lists = [];
    private byte[]? _startScratch,
        _pairScratch,
        _keptScratch;
    private byte[] _starts = [],
        _pairs = [],
        _logDensities = [],
        _unkept = [];
    private (SlabStore Store, Slab Slab)? _kept;

    /// <summary>For each pair, weight × density over the largest of its row.</summary>
    private double[] _terms = [];

    /// <summary>For each row: its largest log term; its terms' sum, and then its weight over that; its log-density.</summary>
    private double[] _largest = [],
        _sums = [],
        _rowLogDensities = [];

    private ReadOnlySpan<int> Starts => MemoryMarshal.Cast<byte, int>(_starts);

    private Span<double> LogDensities => MemoryMarshal.Cast<byte, double>(_logDensities.AsSpan());

    /// <summary>Room to draw lists up in.</summary>
    public List<ushort>[] EmptyLists(int components)
    {
        if (_lists.Length != components)
            _lists = [.. Enumerable.Range(0, components).Select(_ => new List<ushort>())];
        Array.ForEach(_lists, list => list.Clear());
        return _lists;
    }

    /// <param name="store">The rows.</param>
    /// <param name="section">Some of them.</param>
    /// <param name="slabs">Where the lists are.</param>
    /// <param name="keep">Whether log-densities are kept from pass to pass.</param>
    public void Open(RowStore store, Section section, SlabStore slabs, bool keep)
    {
        _rows.Load(store, section.RowGroups);
        (_starts, _pairs) = (slabs.Open(section.Starts, ref _startScratch), slabs.Open(section.Rows, ref _pairScratch));

        int pairs = section.Rows.Length / sizeof(ushort),
            bytes = checked(pairs * sizeof(double));
        bool isNew = section.LogDensities is null;
        _kept = keep ? (slabs, section.LogDensities ??= slabs.Allocate(bytes)) : null;
        _logDensities = _kept is { Slab: var slab }
            ? slabs.Open(slab, ref _keptScratch, overwrite: isNew)
            : Buffers.Grow(ref _unkept, bytes);
        Buffers.Grow(ref _terms, TileShape.Pad(pairs));
        Buffers.Grow(ref _largest, _rows.PaddedCount);
        Buffers.Grow(ref _sums, _rows.PaddedCount);
        Buffers.Grow(ref _rowLogDensities, _rows.PaddedCount);
    }

    /// <summary>Finds the log-density of each pair, unless it is known from the last pass.</summary>
    [MethodImpl(Jit.Hot)]
    public void Evaluate(Mixture mixture, bool[] isKnown)
    {
        for (int j = 0; j < mixture.Count; j++)
        {
            ReadOnlySpan<ushort> rows = isKnown[j] ? [] : RowsOf(j);
            for (int first = 0; first < rows.Length; first += TileShape.Rows)
            {
                int count = Math.Min(TileShape.Rows, rows.Length - first);
                _rows.LoadTile(rows.Slice(first, count));
                evaluator.LogTerm(mixture, j, mixture[j].LogPeak, evaluator.LogDensities);
                evaluator.LogDensities[..count].CopyTo(LogDensities[(Starts[j] + first)..]);
            }
        }

        _kept?.Store.Commit(_kept.Value.Slab, _logDensities);
    }

    /// <summary>Finds the posteriors, and returns the log-likelihood.</summary>
    [MethodImpl(Jit.Hot)]
    public double Expect(Mixture mixture)
    {
        int rowCount = _rows.PaddedCount;
        ReadOnlySpan<ushort> rows = MemoryMarshal.Cast<byte, ushort>(_pairs)[..Starts[mixture.Count]];
        Span<double> terms = _terms.AsSpan(0, rows.Length),
            logDensities = LogDensities[..rows.Length],
            largest = _largest.AsSpan(0, rowCount),
            sums = _sums.AsSpan(0, rowCount);

        largest.Fill(double.MinValue);
        for (int j = 0, pair = 0; j < mixture.Count; j++)
        {
            double logWeight = Math.Log(mixture[j].Weight);
            for (int end = Starts[j + 1]; pair < end; pair++)
                largest[rows[pair]] = double.MaxNative(largest[rows[pair]], terms[pair] = logWeight + logDensities[pair]);
        }

        for (int pair = 0; pair < rows.Length; pair++)
            terms[pair] -= largest[rows[pair]];
        evaluator.Kernels.Exponentiate(_terms, TileShape.Pad(rows.Length));

        // The rows that pad have no pairs, and must not be divided by zero.
        sums.Fill(1e-300);
        for (int pair = 0; pair < rows.Length; pair++)
            sums[rows[pair]] += terms[pair];
        double logLikelihood = evaluator.Kernels.LogDensities(largest, sums, _rows.Weights, rowCount, _rowLogDensities);
        evaluator.Kernels.Divide(_rows.Weights, sums, rowCount, sums);
        return logLikelihood;
    }

    /// <summary>Adds a component's rows to its slot of the totals, each by weight × posterior.</summary>
    [MethodImpl(Jit.Hot)]
    public void Gather(Statistics statistics, int component, double[] totals)
    {
        ReadOnlySpan<ushort> all = RowsOf(component);
        Span<double> slot = statistics.Slot(totals, component),
            shares = evaluator.Shares;
        for (int first = 0; first < all.Length; first += TileShape.Rows)
        {
            ReadOnlySpan<ushort> rows = all.Slice(first, Math.Min(TileShape.Rows, all.Length - first));
            ReadOnlySpan<double> terms = _terms.AsSpan(Starts[component] + first, rows.Length),
                scales = _sums;
            double support = 0;
            for (int i = 0; i < rows.Length; i++)
                support += shares[i] = terms[i] * scales[rows[i]];
            shares[rows.Length..].Clear();

            if (slot.Length > 1)
                _rows.LoadTile(rows);
            evaluator.GatherShares(statistics, component, support, slot);
        }
    }

    [MethodImpl(Jit.Inline)]
    private ReadOnlySpan<ushort> RowsOf(int component) =>
        MemoryMarshal.Cast<byte, ushort>(_pairs)[Starts[component]..Starts[component + 1]];
}
