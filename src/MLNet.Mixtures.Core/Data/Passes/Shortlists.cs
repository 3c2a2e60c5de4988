using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>
/// For each component, the rows that it has a share of. A pass over these gives a lower bound on the likelihood, which
/// no solver's step lowers: it is EM with each row's other posteriors held at zero.
/// </summary>
internal sealed class Shortlists
{
    /// <summary>
    /// A row lists the components within this much of its best log term: a posterior of a millionth. What is left out
    /// moves the maximum by about the square of that.
    /// </summary>
    private const double Margin = 14;

    /// <summary>So many tiles, from all over the store, show how long the lists would be.</summary>
    private const int TrialTiles = 8;

    private readonly RowStore _rows;
    private readonly SlabStore _slabs;
    private readonly Section[] _sections;

    /// <summary>The mixture whose log-densities the sections keep, for SAGE and CEMM.</summary>
    private Mixture? _cached;

    private Shortlists(RowStore rows, SlabStore slabs, Section[] sections) =>
        (_rows, _slabs, _sections) = (rows, slabs, sections);

    /// <summary>About what share of a pass over every component a pass over these costs.</summary>
    public double Cost { get; private init; }

    /// <summary>Null if rows share in so many components that a pass over them all is about as fast.</summary>
    public static Shortlists? TryDraw(RowStore rows, Mixture mixture, SlabStore slabs)
    {
        double CostWith(double pairsPerRow) => (1 + Section.PairCost(mixture[0].Density) * pairsPerRow) / mixture.Count;
        if (CostWith(1) > 1)
            return null;

        var drawing = new Drawing(mixture);
        double cost = CostWith(drawing.PairsPerRow(rows));
        if (cost > 1)
            return null;

        Range[] ranges = Section.Divide(rows, mixture.Count);
        var sections = new Section[ranges.Length];
        rows.Scheduler.For(ranges.Length, (index, evaluator) =>
            sections[index] = Section.Of(ranges[index], drawing.ListsOf(rows, ranges[index], evaluator), slabs)
        );
        return new(rows, slabs, sections) { Cost = cost };
    }

    public Statistics Pass(Mixture mixture, PassRequest request)
    {
        // If the pass is cut short, the next one starts afresh.
        var (before, statistics) = (request.Cached ? _cached : null, new Statistics(mixture, request));
        _cached = null;

        bool[] isKnown = [.. mixture.Select((component, j) => before?[j].Density.IsSameAs(component.Density) == true)];
        _rows.Sum(statistics, _sections.Length, (index, evaluator, totals) =>
        {
            evaluator.Sections.Open(_rows, _sections[index], _slabs, request.Cached);
            evaluator.Sections.Evaluate(mixture, isKnown);
            totals[0] += evaluator.Sections.Expect(mixture);
            for (int j = statistics.Components.Start.Value; j < statistics.Components.End.Value; j++)
                evaluator.Sections.Gather(statistics, j, totals);
        });

        _cached = request.Cached ? mixture : null;
        return statistics;
    }

    /// <summary>Evaluates every component, to see which rows list it.</summary>
    private sealed class Drawing(Mixture mixture)
    {
        private readonly double[] _logPeakTerms = mixture.LogPeakTerms();

        /// <summary>A light component has small posteriors even on its own rows, so it counts as of average weight.</summary>
        private readonly double[] _margins =
        [
            .. mixture.Select(component =>
                component.Weight > 0 ? Margin - Math.Min(0, Math.Log(component.Weight * mixture.Count)) : Margin
            ),
        ];

        public double PairsPerRow(RowStore rows)
        {
            int tiles = Math.Min(TrialTiles, rows.RowGroups.Count);
            var means = new double[tiles];
            rows.Scheduler.For(tiles, (index, evaluator) =>
            {
                List<ushort>[] lists = evaluator.Sections.EmptyLists(mixture.Count);
                evaluator.Reader.Open(rows, rows.RowGroups[(int)((long)index * rows.RowGroups.Count / tiles)]);
                AddTile(0, 0, lists, evaluator);
                means[index] = (double)lists.Sum(list => list.Count) / evaluator.Tile.Count;
            });
            return means.Average();
        }

        public List<ushort>[] ListsOf(RowStore rows, Range rowGroups, TileEvaluator evaluator)
        {
            List<ushort>[] lists = evaluator.Sections.EmptyLists(mixture.Count);
            int first = 0;
            foreach (int rowGroup in rows.OpenRowGroups(rowGroups, evaluator))
            {
                for (int tile = 0; tile < rows.RowGroups[rowGroup].TileCount; tile++, first += TileShape.Rows)
                    AddTile(tile, first, lists, evaluator);
            }

            return lists;
        }

        [MethodImpl(Jit.Hot)]
        private void AddTile(int tile, int firstRow, List<ushort>[] lists, TileEvaluator evaluator)
        {
            evaluator.Reader.LoadTile(tile, evaluator.Tile, evaluator.Kernels, allowSingles: true);
            evaluator.LogTerms(mixture, _logPeakTerms);

            var (kernels, rows) = (evaluator.Kernels, evaluator.Tile.PaddedCount);
            Span<double> largest = evaluator.LogScales;
            largest.Fill(double.MinValue);
            for (int j = 0; j < lists.Length; j++)
                kernels.Raise(evaluator.Terms(j), rows, largest);
            largest[evaluator.Tile.Count..].Fill(double.PositiveInfinity);

            Span<int> chosen = stackalloc int[TileShape.Rows];
            for (int j = 0; j < lists.Length; j++)
            {
                foreach (int row in chosen[..kernels.Select(evaluator.Terms(j), largest, _margins[j], rows, chosen)])
                    lists[j].Add((ushort)(firstRow + row));
            }
        }
    }
}
