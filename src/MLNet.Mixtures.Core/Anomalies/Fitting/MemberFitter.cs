using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// Fits one of a detector's mixtures: a few rounds of k-means from random rows, and a component for each cell. It seeks no
/// optimum, and unlike k-means++ it spends no cells on far rows.
/// </summary>
internal sealed class MemberFitter(MemberPlan plan, DetectorSample sample)
{
    private const int Rounds = 3;

    private readonly BlockLayout _layout = plan.Coding.Layout;
    private readonly double[][] _encoded = Encode(plan, sample);

    /// <param name="isAllowed">Whether it may learn from a row of the sample. If none of its own is, it learns from all.</param>
    public Member Fit(Func<int, bool> isAllowed)
    {
        int[] own = [.. Enumerable.Range(0, plan.Rows.Length).Where(i => isAllowed(plan.Rows[i])).Take(plan.RowCount)];
        if (own is [])
            return Fit(_ => true);

        var rows = RowStore.Of(
            own.Select(i => (_encoded[i], sample.Weights[plan.Rows[i]], Tile.NoLabel)),
            plan.Coding.Width,
            sample.Scheduler
        );
        var rule = new ShrinkageEstimator(plan, _layout, rows);

        // Refits start where the whole does, so that they miss the same small clusters.
        IEnumerable<Density> cells = plan.Parent is { } parent
            ? rule.ByLevel(plan.Coding.LinesOf(parent).Code)
            : _encoded.Take(plan.Cells).Select(rule.About);
        var mixture = new Mixture(cells.Select(cell => new Component(1, cell)));
        for (int round = 1; round < Rounds && mixture.Count > 1 && plan.Parent is null; round++)
            mixture = rule.Move(Gather(rows, mixture, ScatterKind.Diagonal));
        for (int step = 0; step <= plan.Refinements; step++)
            mixture = rule.Fit(Gather(rows, mixture, plan.IsDiagonal ? ScatterKind.Diagonal : ScatterKind.Full));
        return Member.Of(plan.Features, plan.Coding, mixture);
    }

    private static double[][] Encode(MemberPlan plan, DetectorSample sample)
    {
        var raw = new double[plan.Features.Length];
        return Array.ConvertAll(plan.Rows, row =>
        {
            for (int f = 0; f < raw.Length; f++)
                raw[f] = sample.Rows[row][plan.Features[f]];
            var encoded = new double[plan.Coding.Width];
            plan.Coding.Encode(raw, encoded);
            return encoded;
        });
    }

    /// <summary>The moments of the cells that have rows, with each row given whole to its likeliest.</summary>
    private static Moments[] Gather(RowStore rows, Mixture mixture, ScatterKind scatter)
    {
        var (statistics, logPeakTerms) = (new Statistics(mixture, new(scatter)), mixture.LogPeakTerms());
        rows.SumRowGroups(statistics, (rowGroup, evaluator, totals) =>
        {
            for (int tile = 0; tile < rows.RowGroups[rowGroup].TileCount; tile++)
            {
                evaluator.Reader.LoadTile(tile, evaluator.Tile, evaluator.Kernels, allowSingles: false);
                evaluator.LogTerms(mixture, logPeakTerms);
                GatherTile(evaluator, statistics, totals);
            }
        });
        return [.. UpdateRule.MomentsOf(statistics, rows.TotalWeight).OfType<Moments>()];
    }

    [MethodImpl(Jit.Hot)]
    private static void GatherTile(TileEvaluator evaluator, Statistics statistics, double[] totals)
    {
        int rows = evaluator.Tile.PaddedCount;
        Span<double> largest = evaluator.LogScales[..rows],
            unclaimed = evaluator.Sums[..rows],
            shares = evaluator.Shares[..rows];
        largest.Fill(double.NegativeInfinity);
        evaluator.Tile.Weights[..rows].CopyTo(unclaimed);
        for (int j = 0; j < statistics.Mixture.Count; j++)
            evaluator.Kernels.Raise(evaluator.Terms(j), rows, largest);

        for (int j = 0; j < statistics.Mixture.Count; j++)
        {
            ReadOnlySpan<double> terms = evaluator.Terms(j)[..rows];
            double support = 0;
            shares.Clear();
            for (int row = 0; row < terms.Length; row++)
            {
                if (terms[row] == largest[row])
                    (support, shares[row], unclaimed[row]) = (support + unclaimed[row], unclaimed[row], 0);
            }

            evaluator.GatherShares(statistics, j, support, statistics.Slot(totals, j));
        }
    }
}
