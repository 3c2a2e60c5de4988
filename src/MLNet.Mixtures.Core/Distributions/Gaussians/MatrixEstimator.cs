using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>The M-step of the fourteen structures.</summary>
internal sealed class MatrixEstimator(CovarianceRule rule) : GaussianEstimator(rule.Floor)
{
    public override Density[] UpdateSpreads(Density[] densities, Moments[] moments)
    {
        Gaussian[] before = Array.ConvertAll(densities, density => (Gaussian)density);
        CovarianceMatrix[] fitted = rule.Fit(
            [.. before.Select((gaussian, j) => InForm(((MatrixMoments)moments[j]).SpreadAbout(gaussian.Mean)))],
            SharesOf(moments),
            Array.ConvertAll(before, gaussian =>
                (gaussian as MatrixGaussian)?.Covariance ?? CovarianceMatrix.Create(gaussian.Spread(rule.Structure.IsDiagonal))
            )
        );
        return [.. before.Select((gaussian, j) => new MatrixGaussian(gaussian.Mean, fitted[j]))];
    }

    public override Moments MomentsOf(Density density, double support) =>
        MatrixMoments.Of((Gaussian)density, support, rule.Structure.IsDiagonal);

    /// <summary>Moments that were gathered in full serve a diagonal structure too.</summary>
    private SquareMatrix InForm(SquareMatrix spread) =>
        rule.Structure.IsDiagonal && !spread.IsDiagonal ? spread.Copy(diagonal: true) : spread;
}
