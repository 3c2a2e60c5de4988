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

    /// <summary>A quarter of a standard normal lies within this of zero.</summary>
    private const double NormalQuartile = 0.3186;

    /// <summary>Half the mean of g gᵀ, where g is the gap to the nearest other row, less what rounding explains.</summary>
    /// <param name="rows">Distinct rows.</param>
    /// <param name="scales">Distance is measured in their spreads.</param>
    /// <param name="diagonal">Whether the diagonal is enough.</param>
    /// <param name="uncorrelated">Whether to leave out of that diagonal what factors would explain.</param>
    /// <param name="finest">Whether it is that of the tightest clusters in each feature, and not the mean over all.</param>
    public static SquareMatrix Of(RowStore rows, FeatureScales scales, bool diagonal, bool uncorrelated, bool finest)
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
        if (finest && kept > 0)
            ShrinkToTightest(gaps);
        foreach (double[] gap in gaps)
        {
            Cancellation.Poll();
            spacing.AddOuterProduct(0.5 / kept, gap);
        }

        return uncorrelated && kept > 0
            ? spacing.Times(UncorrelatedShare([.. gaps.Select(gap => overall.Whiten(gap))]))
            : spacing;
    }

    /// <summary>
    /// Scales each feature's gaps to the deviation that their lower quartile implies. That changes little where they are
    /// normal, and much where some clusters are far tighter than others.
    /// </summary>
    private static void ShrinkToTightest(double[][] gaps)
    {
        for (int f = 0; f < gaps[0].Length; f++)
        {
            double[] sizes = [.. gaps.Select(gap => Math.Abs(gap[f])).Where(size => size > 0).Order()];
            double deviation = Math.Sqrt(Vectors.Dot(sizes, sizes) / sizes.Length),
                factor = sizes.Length == 0 ? 1 : Math.Min(1, sizes[sizes.Length / 4] / NormalQuartile / deviation);
            foreach (double[] gap in gaps)
                gap[f] *= factor;
        }
    }

    /// <summary>With far more features than gaps, noise gives every axis of the gaps the same variance, and factors a few more.</summary>
    private static double UncorrelatedShare(double[][] gaps)
    {
        var matrix = new WideMatrix(gaps.Length, gaps[0].Length, [.. gaps.SelectMany(gap => gap)]);
        double[] variances = Factorizations.Eigen(matrix.Dots(matrix).AsSquare()).Values;

        // Two rows that are each other's nearest give one gap twice, and an axis with no variance.
        double[] distinct = [.. variances.Where(variance => variance > 1e-9 * variances[^1])];
        return distinct.Length == 0 ? 1 : Math.Min(1, distinct[(distinct.Length - 1) / 2] / distinct.Average());
    }

    private static double BeyondRounding(double gap, FeatureScale scale) =>
        Math.Abs(gap) > scale.Step ? gap - Math.CopySign(scale.Step, gap) : 0;
}
