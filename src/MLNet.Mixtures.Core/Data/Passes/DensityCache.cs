using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>
/// Each row's component densities, kept so that a step of SAGE or CEMM evaluates one component and not all of them.
/// A row holds K + 2 doubles: the log of a scale of its own, each density divided by that scale, and their weighted
/// sum. The cache only saves work: it compares the parameters of each pass with the last, and mends what differs.
/// </summary>
internal sealed class DensityCache
{
    private readonly RowStore _rows;

    /// <summary>For each row group: a slab for each component, then the log scales, then the sums.</summary>
    private readonly Slab[][] _slabs;
    private Mixture? _cached;
    private bool _isExact;

    public DensityCache(RowStore rows, int components)
    {
        _rows = rows;
        ComponentCount = components;
        _slabs =
        [
            .. rows.RowGroups.Select(rowGroup =>
                Enumerable
                    .Range(0, components + 2)
                    .Select(_ => rows.Slabs.Allocate(TileShape.Pad(rowGroup.Count) * sizeof(double)))
                    .ToArray()
            ),
        ];
    }

    public int ComponentCount { get; }

    public void Forget() => _cached = null;

    public Statistics Pass(Mixture mixture, PassRequest request)
    {
        // If the pass is cut short, the next one starts afresh.
        var (before, statistics) = (_isExact == (request.Shortcut is null) ? _cached : null, new Statistics(mixture, request));
        (_cached, _isExact) = (null, request.Shortcut is null);

        int[] changed =
        [
            .. Enumerable
                .Range(0, mixture.Count)
                .Where(j =>
                    before is null
                    || !mixture[j].Density.IsSameAs(before[j].Density)
                    || (mixture[j].Weight > 0) != (before[j].Weight > 0)
                ),
        ];
        bool reweighted = Enumerable.Range(0, mixture.Count).Except(changed).Any(j => mixture[j].Weight != before![j].Weight);
        double[] logPeaks = [.. mixture.Select(component => component.Weight > 0 ? component.LogPeak : double.NegativeInfinity)];

        // Summing afresh once a cycle keeps rounding errors from building up in the running sums.
        var step = new Step(
            statistics,
            changed.Length == mixture.Count ? null : before,
            changed,
            logPeaks,
            reweighted || request.OpensSteps
        );
        _rows.SumRowGroups(statistics, (rowGroup, evaluator, totals) =>
        {
            evaluator.Cache.Open(_rows.Slabs, _slabs[rowGroup], overwrite: step.Before is null);
            for (int tile = 0; tile < _rows.RowGroups[rowGroup].TileCount; tile++)
            {
                evaluator.Reader.LoadTile(tile, evaluator.Tile, evaluator.Kernels, allowSingles: request.Shortcut is not null);
                evaluator.Cache.MoveTo(tile);
                if (!TryRefresh(step, evaluator))
                    Rebuild(step, evaluator);
                Gather(statistics, evaluator, totals);
            }

            evaluator.Cache.Commit();
        });

        _cached = mixture;
        return statistics;
    }

    private static bool TryRefresh(Step step, TileEvaluator evaluator)
    {
        if (step.Before is not { } before)
            return false;

        var (cache, rows, mixture) = (evaluator.Cache, evaluator.Tile.PaddedCount, step.Statistics.Mixture);
        bool sumsHold = !step.SumAfresh;
        foreach (int j in step.Changed)
        {
            evaluator.LogTerm(mixture, j, step.LogPeaks[j], evaluator.LogDensities);
            sumsHold &= evaluator.Kernels.Replace(
                evaluator.LogDensities,
                cache.LogScales(),
                rows,
                before[j].Weight,
                mixture[j].Weight,
                cache.Terms(j, write: true),
                cache.Sums(write: true)
            );
        }

        if (sumsHold)
            return true;

        SumAfresh(mixture, evaluator);
        return evaluator.Kernels.AreInRange(cache.Sums(), rows);
    }

    /// <summary>Evaluates every component, and makes each row's largest density its scale.</summary>
    private static void Rebuild(Step step, TileEvaluator evaluator)
    {
        var (cache, rows, mixture) = (evaluator.Cache, evaluator.Tile.PaddedCount, step.Statistics.Mixture);
        evaluator.Expect(mixture, step.LogPeaks);
        evaluator.LogScales[..rows].CopyTo(cache.LogScales(write: true));
        for (int j = 0; j < mixture.Count; j++)
            evaluator.Terms(j)[..rows].CopyTo(cache.Terms(j, write: true));
        SumAfresh(mixture, evaluator);
    }

    private static void SumAfresh(Mixture mixture, TileEvaluator evaluator)
    {
        int rows = evaluator.Tile.PaddedCount;
        Span<double> sums = evaluator.Cache.Sums(write: true)[..rows];
        sums.Clear();
        for (int j = 0; j < mixture.Count; j++)
            evaluator.Kernels.Accumulate(mixture[j].Weight, evaluator.Cache.Terms(j), rows, sums);
    }

    private static void Gather(Statistics statistics, TileEvaluator evaluator, double[] totals)
    {
        var (cache, mixture) = (evaluator.Cache, statistics.Mixture);
        if (statistics.Request.GivesLikelihood)
            totals[0] += evaluator.LogLikelihood(cache.LogScales(), cache.Sums());

        evaluator.Normalize(cache.Sums());
        for (int j = statistics.Components.Start.Value; j < statistics.Components.End.Value; j++)
            evaluator.Gather(statistics, j, mixture[j].Weight, cache.Terms(j), totals);
    }

    /// <summary>What one pass must mend. <paramref name="Before"/> is null when nothing cached is of use.</summary>
    private sealed record Step(Statistics Statistics, Mixture? Before, int[] Changed, double[] LogPeaks, bool SumAfresh);
}
