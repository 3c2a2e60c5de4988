using MathNet.Numerics.LinearAlgebra;

namespace MLNet.Mixtures.Tests;

/// <summary>Factor analysers from whole d × d covariances, in MathNet, with none of the product's code.</summary>
internal static class NaiveFactors
{
    /// <summary>One cycle of the textbook EM (Rubin and Thayer), on rows that may have missing values and labels.</summary>
    public static GaussianMixtureModel TextbookCycle(
        GaussianMixtureModel start,
        double[][] rows,
        bool tied,
        CovarianceType noise,
        int[]? labels = null
    )
    {
        GaussianComponent[] full = Naive.Cycle(MixtureSolver.Em, [.. MultipliedOut(start).Components], rows, labels: labels);
        T Pooled<T>(Func<int, T> value, Func<T, T, T> add) => Enumerable.Range(0, full.Length).Select(value).Aggregate(add);

        var steps = start
            .Components.Select(
                (before, j) =>
                {
                    Matrix<double> spread = tied
                            ? Pooled(k => full[k].Weight * full[k].Covariance, (sum, next) => sum + next)
                            : full[j].Covariance,
                        gain = before.Loadings!.Transpose() * MultipliedOut(start).Components[j].Covariance.Inverse(),
                        second =
                            CreateMatrix.DenseIdentity<double>(gain.RowCount)
                            - gain * before.Loadings
                            + gain * spread * gain.Transpose(),
                        loadings = spread * gain.Transpose() * second.Inverse();
                    return (Loadings: loadings, Left: (spread - loadings * gain * spread).Diagonal());
                }
            )
            .ToArray();

        Vector<double> Noise(int j)
        {
            bool shared = noise is CovarianceType.TiedDiagonal or CovarianceType.TiedSpherical;
            Vector<double> left = shared ? Pooled(k => full[k].Weight * steps[k].Left, (sum, next) => sum + next) : steps[j].Left;
            return noise is CovarianceType.Spherical or CovarianceType.TiedSpherical
                ? CreateVector.Dense(left.Count, left.Average())
                : left;
        }

        return new(full.Select((own, j) => GaussianComponent.FromFactors(own.Weight, own.Mean, steps[j].Loadings, Noise(j))));
    }
}
