using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Splits a factor analyser's rows across the direction in which they are most clearly two groups. The factors take in
/// the distance between clusters along with any correlated noise, and distance alone cannot tell the two apart. So this
/// looks among the factors for directions that are far from Gaussian, by the fixed-point iteration of Hyvärinen's FastICA.
/// </summary>
internal static class FactorLayers
{
    /// <summary>Each factor starts two searches, which settle within a few rounds once they are near.</summary>
    private const int Rounds = 20;

    /// <summary>Among many features a smaller share of the rows cannot pay for a mean.</summary>
    private const double SmallestShare = 0.005;

    /// <summary>Beyond this many deviations a row counts no more for skewness, so that a few wild ones do not lead.</summary>
    private const double Reach = 3;

    /// <summary>The gain a row of cutting between two equal groups that are six deviations apart.</summary>
    private const double ClearGain = 0.45;

    /// <summary>With fewer rows than this for each factor, some direction shows a gap by chance.</summary>
    private const int RowsPerFactor = 20;

    /// <summary>Null if there is no such direction.</summary>
    public static Mixture? Of(Gaussian whole, NoisyRows noisy, UpdateRule rule)
    {
        RowStore rows = noisy.Store;
        var (_, first) = BestCut(whole, rows);
        if (first.Length == 0)
            return null;

        Moments MomentsOf(IEnumerable<int> group) =>
            noisy
                .Select(group.Order().Select(row => new RowChoice(row)))
                .Pass(Mixture.Of(whole), new PassRequest(ScatterKind.Own))
                .MomentsOf(0);
        return rule.UpdateAll(
            new([new(0.5, whole), new(0.5, whole)]),
            [MomentsOf(first), MomentsOf(Enumerable.Range(0, (int)rows.Count).Except(first))]
        );
    }

    /// <summary>Whether the rows of some factor analyser of a mixture are two groups with a clear gap between them.</summary>
    public static bool DivideAny(Mixture mixture, RowStore rows) =>
        Memberships
            .Of(rows, mixture, random: null)
            .RowsByOwner()
            .Zip(mixture)
            .Any(own =>
                own.Second.Gaussian is { Factors: { } factors } analyser
                && own.First.Count >= RowsPerFactor * (factors.Factors + 1)
                && BestCut(analyser, rows.Select(own.First)).Gain > ClearGain
            );

    private static (double Gain, int[] Below) BestCut(Gaussian whole, RowStore rows)
    {
        double[] shares = [.. rows.Weights().Select(weight => weight / rows.TotalWeight)];
        WideMatrix scores = Standardized(Scores(whole, rows), shares),
            along = Directions(scores, shares) * scores;
        return Enumerable
            .Range(0, along.Rows)
            .Select(direction => BestCut([.. along.Row(direction)], shares))
            .MaxBy(cut => cut.Gain);
    }

    /// <summary>A row for each factor, the strongest first, and a column for each row.</summary>
    private static WideMatrix Scores(Gaussian whole, RowStore rows)
    {
        FactorCovariance covariance = whole.Factors!;
        SquareMatrix rising = Factorizations.Eigen(covariance.Core.Matrix).Axes;
        WideMatrix probes = rising * (covariance.Loadings * covariance.Noise.Precision),
            scores = WideMatrix.Zero(probes.Rows, (int)rows.Count);
        rows.VisitTiles(evaluator =>
        {
            // This fills in the missing values.
            evaluator.Closeness(whole);
            var own = WideMatrix.Zero(probes.Rows, TileShape.Stride);
            evaluator.Kernels.AddProduct(
                probes.Values,
                evaluator.Tile.Values.Span,
                probes.Rows,
                probes.Columns,
                own.Columns,
                own.Values
            );
            for (int k = 0; k < own.Rows; k++)
                own.Row(k)[..evaluator.Tile.Count].CopyTo(scores.Row(own.Rows - 1 - k)[(int)evaluator.Tile.FirstRow..]);
        });
        return scores;
    }

    /// <summary>With mean 0, variance 1 and no correlation. The scores are centred in place.</summary>
    private static WideMatrix Standardized(WideMatrix scores, double[] shares)
    {
        for (int k = 0; k < scores.Rows; k++)
            TensorPrimitives.Subtract(scores.Row(k), Vectors.Dot(shares, scores.Row(k)), scores.Row(k));
        return Sketch.Orthonormalizer((scores * SquareMatrix.OfDiagonal(shares)).Dots(scores)) * scores;
    }

    /// <summary>Unit directions: every second one seeks two like groups, and the others one group apart from the rest.</summary>
    [MethodImpl(Jit.Hot)]
    private static WideMatrix Directions(WideMatrix scores, double[] shares)
    {
        var directions = WideMatrix.Zero(2 * scores.Rows, scores.Rows);
        for (int i = 0; i < directions.Rows; i++)
            directions.Row(i)[i / 2] = 1;

        var slopes = new double[directions.Rows];
        for (int round = 0; round < Rounds; round++)
        {
            // w ← mean(z g(w·z)) − mean(g′(w·z)) w, where g is a clipped line or a clipped square.
            WideMatrix along = directions * scores;
            for (int i = 0; i < along.Rows; i++)
            {
                Span<double> line = along.Row(i);
                double limit = i % 2 == 0 ? 1 : Reach,
                    slope = 0;
                for (int row = 0; row < line.Length; row++)
                {
                    double clipped = double.MaxNative(-limit, double.MinNative(limit, line[row]));
                    slope += clipped == line[row] ? shares[row] * (i % 2 == 0 ? 1 : 2 * clipped) : 0;
                    line[row] = shares[row] * (i % 2 == 0 ? clipped : clipped * clipped);
                }

                slopes[i] = slope;
            }

            WideMatrix next = along.Dots(scores);
            for (int i = 0; i < next.Rows; i++)
            {
                Vectors.AddScaled(next.Row(i), -slopes[i], directions.Row(i));
                if (TensorPrimitives.Norm<double>(next.Row(i)) is > 0 and double length)
                    TensorPrimitives.Divide(next.Row(i), length, directions.Row(i));
            }
        }

        return directions;
    }

    /// <summary>The cut of standardised values that gains most log-likelihood as two groups of one variance, and the rows below it.</summary>
    [MethodImpl(Jit.Hot)]
    private static (double Gain, int[] Below) BestCut(double[] values, double[] shares)
    {
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values, order);
        var (best, count, share, sum) = (double.NegativeInfinity, 0, 0.0, 0.0);
        for (int i = 0; i < values.Length - 1; i++)
        {
            (share, sum) = (share + shares[order[i]], sum + shares[order[i]] * values[i]);
            if (share is < SmallestShare or > 1 - SmallestShare)
                continue;

            double within = Math.Max(1 - sum * sum / (share * (1 - share)), 1e-12),
                gain = share * Math.Log(share) + (1 - share) * Math.Log(1 - share) - Math.Log(within) / 2;
            if (gain > best)
                (best, count) = (gain, i + 1);
        }

        return (best, order[..count]);
    }
}
