using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>
/// Rows that each go whole to their likeliest component, or to the first of those that tie. A pass over them gives the
/// classification likelihood, and is always exact and for all the components.
/// </summary>
internal sealed class ClassifiedRows(RowStore store) : IPassSource
{
    public double TotalWeight => store.TotalWeight;

    public Statistics Pass(Mixture mixture, PassRequest request)
    {
        var (statistics, logPeakTerms) = (new Statistics(mixture, new(request.Scatter)), mixture.LogPeakTerms());
        store.SumRowGroups(statistics, (rowGroup, evaluator, totals) =>
        {
            for (int tile = 0; tile < store.RowGroups[rowGroup].TileCount; tile++)
            {
                evaluator.Reader.LoadTile(tile, evaluator.Tile, evaluator.Kernels, allowSingles: false);
                evaluator.LogTerms(mixture, logPeakTerms);
                Gather(evaluator, statistics, totals);
            }
        });
        return statistics;
    }

    [MethodImpl(Jit.Hot)]
    private static void Gather(TileEvaluator evaluator, Statistics statistics, double[] totals)
    {
        int rows = evaluator.Tile.PaddedCount;
        Span<double> largest = evaluator.LogScales[..rows],
            unclaimed = evaluator.Sums[..rows],
            shares = evaluator.Shares[..rows];
        largest.Fill(double.NegativeInfinity);
        evaluator.Tile.Weights[..rows].CopyTo(unclaimed);
        for (int j = 0; j < statistics.Mixture.Count; j++)
            evaluator.Kernels.Raise(evaluator.Terms(j), rows, largest);
        totals[0] += Vectors.Dot(largest[..evaluator.Tile.Count], unclaimed);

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
