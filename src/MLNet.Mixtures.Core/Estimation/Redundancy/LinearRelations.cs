using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Estimation;

/// <summary>A feature that is a linear function of others, with its coefficient on every feature.</summary>
internal sealed record Relation(int Feature, double[] Coefficients);

/// <summary>Finds the features that are exact linear functions of others, wherever all of those are observed.</summary>
internal static class LinearRelations
{
    /// <summary>Looking costs a full covariance, which wider data should not pay for.</summary>
    private const int MostFeatures = 256;

    /// <summary>A feature is a function of others when they leave this share of its variance within clusters.</summary>
    private const double Unexplained = 1e-8;

    /// <summary>Enough for a variance to fall to <see cref="Unexplained"/> when a tenth of the rows show the relation.</summary>
    private const int MostCycles = 200;

    /// <summary>The moments of all the rows and the relations in them; null if there is none.</summary>
    /// <param name="rows">The rows.</param>
    /// <param name="scales">The scales of all their features.</param>
    /// <param name="varying">The features that are not constant.</param>
    public static (MatrixMoments All, Relation[] Relations)? Find(ITrainingRows rows, FeatureScales scales, int[] varying)
    {
        if (rows.Summary.FeatureCount > MostFeatures || varying.Length < 2 || rows.Summary.Count <= 2 * varying.Length)
            return null;

        // Of two copies, the one with fewer missing values is kept. A sample clears most data cheaply.
        int[] order = [.. varying.OrderByDescending(f => scales.Features[f].Observed)];
        RowStore sample = rows.Sample(16 * MostFeatures, seed: 0);
        Relation[] RelationsIn(MatrixMoments moments) =>
            [.. Regress(moments, scales, order).Where(relation => IsWitnessed(relation, sample, scales))];

        var floor = new VarianceFloor(scales.Local, Unexplained / 100);
        var (completing, sampled) = Settle(sample, scales.Overall(), floor, hasMissing: rows.Summary.IncompleteRows > 0);
        if (RelationsIn(sampled).Length == 0)
            return null;

        MatrixMoments all = MomentsUnder(completing, rows).Moments;
        return RelationsIn(all) is [_, ..] relations ? (all, relations) : null;
    }

    /// <summary>
    /// Fits one Gaussian by EM, and returns the moments with the gaussian that filled their missing values. Across a relation
    /// its variance shrinks by a steady factor each cycle, so the likelihood keeps rising until the floor is reached.
    /// </summary>
    private static (Gaussian Completing, MatrixMoments Moments) Settle(
        RowStore sample,
        Gaussian start,
        VarianceFloor floor,
        bool hasMissing
    )
    {
        var (gaussian, (moments, likelihood)) = (start, MomentsUnder(start, sample));
        double gain = double.PositiveInfinity;
        for (int cycle = 0; hasMissing && cycle < MostCycles && gain > 0.002 * sample.TotalWeight; cycle++)
        {
            double before = likelihood;
            gaussian = Gaussian.Of(moments.Mean, floor.Raise(moments.Spread));
            (moments, likelihood) = MomentsUnder(gaussian, sample);
            gain = likelihood - before;
        }

        return (gaussian, moments);
    }

    private static (MatrixMoments Moments, double LogLikelihood) MomentsUnder(Gaussian gaussian, IPassSource rows)
    {
        Statistics statistics = rows.Pass(Mixture.Of(gaussian), new PassRequest(ScatterKind.Full));
        return (statistics.MatrixMomentsOf(0), statistics.LogLikelihood);
    }

    /// <summary>Any n features are related in n rows, so twice as many must show all of those that take part.</summary>
    private static bool IsWitnessed(Relation relation, RowStore sample, FeatureScales scales)
    {
        double least = Math.Sqrt(Unexplained) * scales.Local[relation.Feature];
        int[] involved =
        [
            .. Enumerable
                .Range(0, sample.FeatureCount)
                .Where(f => f == relation.Feature || Math.Abs(relation.Coefficients[f]) * scales.Local[f] > least),
        ];
        return sample.Project(involved).Rows().Where(row => !row.Values.Any(double.IsNaN)).Skip(2 * involved.Length).Any();
    }

    /// <summary>Regresses each feature on those before it in the order that are not themselves functions of others.</summary>
    private static IEnumerable<Relation> Regress(MatrixMoments all, FeatureScales scales, int[] order)
    {
        // Gram–Schmidt: each residual is a combination of features, with unit variance and uncorrelated with the others.
        int size = all.Mean.Length;
        List<double[]> residuals = [];
        foreach (int f in order)
        {
            var coefficients = new double[size];
            double left = all.Spread[f, f];
            foreach (double[] residual in residuals)
            {
                double covariance = Vectors.Dot(residual, all.Spread.Row(f));
                Vectors.AddScaled(coefficients, covariance, residual);
                left -= covariance * covariance;
            }

            // Beside a huge variance, what is left may be no more than rounding error, and then nothing can be concluded.
            double rounding = 1e-14 * all.Spread[f, f];
            if (Math.Abs(left) + rounding < Unexplained * scales.Local[f] * scales.Local[f])
            {
                yield return new(f, coefficients);
            }
            else if (left > rounding)
            {
                coefficients[f] = -1;
                residuals.Add(Vectors.Offset(new double[size], -1 / Math.Sqrt(left), coefficients));
            }
        }
    }
}
