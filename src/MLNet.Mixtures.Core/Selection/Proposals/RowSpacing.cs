using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// How far rows lie from their nearest neighbours. Among many features that is nearly a cluster's own covariance, and
/// among few it is far less. Either way it is the finest detail that so many rows can show.
/// </summary>
internal static class RowSpacing
{
    /// <summary>The spacing counts as one row, so this many pairs measure it well enough.</summary>
    private const int Pairs = 128;

    /// <summary>The widest pairs are left out, since a wild row has no neighbour.</summary>
    private const double KeptShare = 0.9;

    /// <summary>Half the mean of g gᵀ, where g is the gap to the nearest other row, less what rounding explains.</summary>
    /// <param name="rows">Distinct rows.</param>
    /// <param name="scales">Distance is measured in their spreads.</param>
    /// <param name="diagonal">Whether the diagonal is enough.</param>
    public static SquareMatrix Of(RowStore rows, FeatureScales scales, bool diagonal)
    {
        Gaussian overall = scales.Overall();
        long count = Math.Min(Pairs, rows.Count);
        var pairs = rows.Scheduler.Map(
            [.. Enumerable.Range(0, (int)count).Select(pair => (int)(pair * rows.Count / count))],
            position =>
            {
                double[] row = rows.Row(position).Values;
                Gaussian probe = overall.WithMean(rows.FilledRow(position, overall.Mean));
                double[] closeness = rows.PerRow((evaluator, result) => evaluator.Closeness(probe).CopyTo(result));
                closeness[position] = double.NegativeInfinity;
                int nearest = Vectors.IndexOfMax(closeness);
                return (Gap: Vectors.Difference(row, rows.Row(nearest).Values), Closeness: closeness[nearest]);
            }
        );

        int kept = (int)(KeptShare * count);
        var spacing = SquareMatrix.Zero(rows.FeatureCount, diagonal);
        double[][] gaps =
        [
            .. pairs
                .OrderByDescending(pair => pair.Closeness)
                .Take(kept)
                .Select(pair => pair.Gap.Zip(scales.Features, BeyondRounding).ToArray()),
        ];

        foreach (double[] gap in gaps)
        {
            Cancellation.Poll();
            spacing.AddOuterProduct(0.5 / kept, gap);
        }

        return spacing;
    }

    private static double BeyondRounding(double gap, FeatureScale scale) =>
        Math.Abs(gap) > scale.Step ? gap - Math.CopySign(scale.Step, gap) : 0;
}
