using System.Buffers;
using System.Numerics;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>A row of a store, and the factor to multiply its weight by.</summary>
internal readonly record struct RowChoice(long Row, double Factor = 1);

/// <summary>Rows in tiles on this machine, in memory or in a temporary file, and the passes over them.</summary>
internal sealed class RowStore(
    Scheduler scheduler,
    SlabStore slabs,
    RowLayout layout,
    IReadOnlyList<RowGroup> rowGroups,
    double totalWeight
) : IPassSource
{
    /// <summary>Work is cut into chunks by the data's size alone, so that the number of threads never changes a sum.</summary>
    private const int MaximumChunks = 128;

    private DensityCache? _cache;

    public Scheduler Scheduler { get; } = scheduler;

    public SlabStore Slabs { get; } = slabs;

    public RowLayout Layout { get; } = layout;

    public IReadOnlyList<RowGroup> RowGroups { get; } = rowGroups;

    public double TotalWeight { get; } = totalWeight;

    public long Count => RowGroups is [.., var last] ? last.FirstRow + last.Count : 0;

    public int FeatureCount => Layout.Columns.Length;

    /// <summary>How many whole rows a pass over these costs as much as.</summary>
    public long Cost { get; } = rowGroups.Sum(rowGroup => rowGroup.Cost);

    /// <summary>Some rows in memory.</summary>
    public static RowStore Of(IEnumerable<(double[] Values, double Weight, int Label)> rows, int features, Scheduler scheduler)
    {
        var builder = new RowStoreBuilder<double>(features, SlabStore.InMemory());
        foreach (var (values, weight, label) in rows)
            builder.Add(values, weight, label);
        return builder.Build(scheduler);
    }

    public Statistics Pass(Mixture mixture, PassRequest request)
    {
        if (request.Shortcut?.ListsFor(this, mixture) is { } lists)
            return lists.Pass(mixture, request);

        if (request.Cached)
        {
            if (_cache?.ComponentCount != mixture.Count)
                _cache = new DensityCache(this, mixture.Count);
            return _cache.Pass(mixture, request);
        }

        // The E-step and the sums of the M-step are fused: posteriors never leave the tile.
        var statistics = new Statistics(mixture, request);
        double[] logPeakTerms = mixture.LogPeakTerms();
        SumRowGroups(statistics, (rowGroup, evaluator, totals) =>
        {
            for (int tile = 0; tile < RowGroups[rowGroup].TileCount; tile++)
            {
                evaluator.Reader.LoadTile(tile, evaluator.Tile, evaluator.Kernels, allowSingles: request.Shortcut is not null);
                totals[0] += evaluator.Expect(mixture, logPeakTerms);
                evaluator.Normalize(evaluator.Sums);
                for (int j = statistics.Components.Start.Value; j < statistics.Components.End.Value; j++)
                    evaluator.Gather(statistics, j, 1, evaluator.Terms(j), totals);
            }
        });
        return statistics;
    }

    /// <summary>Makes the next cached pass evaluate everything, so that its rounding does not depend on earlier passes.</summary>
    public void ForgetDensities() => _cache?.Forget();

    /// <summary>Like <see cref="Sum"/>, with each row group opened for the body.</summary>
    public void SumRowGroups(Statistics statistics, Action<int, TileEvaluator, double[]> body) =>
        Sum(statistics, RowGroups.Count, (rowGroup, evaluator, totals) =>
        {
            evaluator.Reader.Open(this, RowGroups[rowGroup]);
            body(rowGroup, evaluator, totals);
        });

    /// <summary>
    /// Runs the body on each of so many parts with its chunk's totals, and adds the chunks to the statistics in order.
    /// </summary>
    public void Sum(Statistics statistics, int parts, Action<int, TileEvaluator, double[]> body)
    {
        // The steps of SAGE and CEMM go to and fro, so that each starts on the rows that the processor's caches still hold.
        bool backwards = statistics.Components.Start.Value % 2 == 1;
        var finished = new double[]?[Math.Min(parts, MaximumChunks)];
        int merged = 0;
        Scheduler.For(finished.Length, (chunk, evaluator) =>
        {
            double[] totals = ArrayPool<double>.Shared.Rent(statistics.Values.Length);
            totals.AsSpan(0, statistics.Values.Length).Clear();
            Range own = PartsOf(backwards ? finished.Length - 1 - chunk : chunk, parts);
            for (int part = own.Start.Value; part < own.End.Value; part++)
            {
                Scheduler.Cancellation.ThrowIfRequested();
                body(part, evaluator, totals);
            }

            lock (finished)
            {
                finished[chunk] = totals;
                for (; merged < finished.Length && finished[merged] is { } next; merged++)
                {
                    statistics.Add(next);
                    ArrayPool<double>.Shared.Return(next);
                }
            }
        });
    }

    /// <summary>Opens each of some row groups in an evaluator's reader.</summary>
    public IEnumerable<int> OpenRowGroups(Range rowGroups, TileEvaluator evaluator)
    {
        for (int rowGroup = rowGroups.Start.Value; rowGroup < rowGroups.End.Value; rowGroup++)
        {
            Scheduler.Cancellation.ThrowIfRequested();
            evaluator.Reader.Open(this, RowGroups[rowGroup]);
            yield return rowGroup;
        }
    }

    /// <summary>Loads each tile into an evaluator and calls the visitor, from several threads.</summary>
    public void VisitTiles(Action<TileEvaluator> visitor, bool allowSingles = false) =>
        Scheduler.For(Math.Min(RowGroups.Count, MaximumChunks), (chunk, evaluator) =>
        {
            foreach (int rowGroup in OpenRowGroups(PartsOf(chunk, RowGroups.Count), evaluator))
            {
                for (int tile = 0; tile < RowGroups[rowGroup].TileCount; tile++)
                {
                    evaluator.Reader.LoadTile(tile, evaluator.Tile, evaluator.Kernels, allowSingles);
                    visitor(evaluator);
                }
            }
        });

    /// <summary>Calls the visitor with each tile's posteriors and log-densities, from several threads.</summary>
    public void VisitPosteriors(Mixture mixture, Action<TileEvaluator> visitor, bool allowSingles = false)
    {
        double[] logPeakTerms = mixture.LogPeakTerms();
        void Visit(TileEvaluator evaluator)
        {
            evaluator.Expect(mixture, logPeakTerms);
            visitor(evaluator);
        }

        VisitTiles(Visit, allowSingles);
    }

    /// <summary>
    /// A number for each row of a sample. The function is given each tile and its part of the result, all zeros.
    /// </summary>
    public double[] PerRow(Action<TileEvaluator, Span<double>> function)
    {
        var result = new double[Count];
        VisitTiles(evaluator => function(evaluator, result.AsSpan((int)evaluator.Tile.FirstRow, evaluator.Tile.Count)));
        return result;
    }

    /// <summary>The weight of each row, in order.</summary>
    public IEnumerable<double> Weights()
    {
        var reader = new RowGroupReader();
        foreach (var rowGroup in RowGroups)
        {
            if (rowGroup.Weights is not null)
                reader.Open(this, rowGroup);
            for (int row = 0; row < rowGroup.Count; row++)
                yield return rowGroup.Weights is null ? Layout.WeightScale : reader.Weight(row);
        }
    }

    /// <summary>One row's values, weight and label.</summary>
    public (double[] Values, double Weight, int Label) Row(long position, RowGroupReader? reader = null)
    {
        reader ??= new RowGroupReader();
        int row = Seek(position, reader);
        var values = new double[FeatureCount];
        reader.CopyRow<double>(row, values);
        return (values, reader.Weight(row), reader.Label(row));
    }

    /// <summary>One row's values, with each missing one filled in from another row.</summary>
    public double[] FilledRow(long position, double[] filling) =>
        [.. Row(position).Values.Select((value, f) => double.IsNaN(value) ? filling[f] : value)];

    public IEnumerable<(double[] Values, double Weight, int Label)> Rows()
    {
        var reader = new RowGroupReader();
        for (long row = 0; row < Count; row++)
            yield return Row(row, reader);
    }

    /// <summary>A copy of the chosen rows, which should be in rising order; in memory unless a store is given.</summary>
    public RowStore Select(IEnumerable<RowChoice> choices, SlabStore? destination = null) =>
        Layout.IsSingle ? Select<float>(choices, destination) : Select<double>(choices, destination);

    /// <summary>
    /// The rows of a sample with each set of equal ones as one row of their total weight, so that nothing downstream
    /// can tell three copies from a weight of three.
    /// </summary>
    public RowStore Distinct() => RepeatedRows.Merge(this);

    /// <summary>The same rows, showing only the given features.</summary>
    public RowStore Project(int[] features) =>
        new(
            Scheduler,
            Slabs,
            Layout with
            {
                Columns = Array.ConvertAll(features, f => Layout.Columns[f]),
            },
            RowGroups,
            TotalWeight
        );

    /// <summary>The same rows, with every weight multiplied by a factor.</summary>
    public RowStore ScaleWeights(double factor) =>
        new(Scheduler, Slabs, Layout with { WeightScale = factor * Layout.WeightScale }, RowGroups, factor * TotalWeight);

    /// <summary>A copy of a sample with each weight cut to a limit, and then all scaled back to the same total.</summary>
    public RowStore CapWeights(double limit)
    {
        RowStore capped = Select(Weights().Select((weight, row) => new RowChoice(row, Math.Min(1, limit / weight))));
        return capped.ScaleWeights(TotalWeight / capped.TotalWeight);
    }

    /// <summary>The same rows, for mixtures whose components are not those that the labels name.</summary>
    public RowStore WithoutLabels() => new(Scheduler, Slabs, Layout with { HidesLabels = true }, RowGroups, TotalWeight);

    private static Range PartsOf(int chunk, long parts)
    {
        long chunks = Math.Min(parts, MaximumChunks);
        return (int)(parts * chunk / chunks)..(int)(parts * (chunk + 1) / chunks);
    }

    private RowStore Select<T>(IEnumerable<RowChoice> choices, SlabStore? destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var builder = new RowStoreBuilder<T>(FeatureCount, destination ?? SlabStore.InMemory());
        var reader = new RowGroupReader();
        var values = new T[FeatureCount];
        foreach (var (position, factor) in choices)
        {
            Scheduler.Cancellation.ThrowIfRequested();
            int row = Seek(position, reader);
            reader.CopyRow<T>(row, values);
            builder.Add(values, factor * reader.Weight(row), reader.Label(row));
        }

        return builder.Build(Scheduler);
    }

    private int Seek(long position, RowGroupReader reader)
    {
        RowGroup rowGroup = RowGroups[(int)(position / RowGroups[0].Count)];
        reader.Open(this, rowGroup);
        return (int)(position - rowGroup.FirstRow);
    }
}
