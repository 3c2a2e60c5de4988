using System.Numerics.Tensors;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>Moments whose covariance is known only by a <see cref="Sketch"/> and its diagonal.</summary>
/// <param name="Support">The total weight of the rows.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Root">U, where Uᵀ U is the part of the covariance that is known.</param>
/// <param name="Rest">The diagonal of the part that is not.</param>
/// <param name="Basis">The covariance whose projection was the probes. An M-step improves on it.</param>
internal sealed record FactorMoments(double Support, double[] Mean, WideMatrix Root, double[] Rest, FactorCovariance Basis)
    : GaussianMoments(Support, Mean)
{
    public override double[] Variances => Vectors.Offset(Rest, 1, Root.ColumnSquares());

    /// <summary>From the variances, and the product of the basis's projection with the covariance.</summary>
    public static FactorMoments Of(double support, double[] mean, double[] variances, WideMatrix product, FactorCovariance basis)
    {
        WideMatrix root = Sketch.Root(basis.Projection, product, variances);
        double[] rest = Vectors.Difference(variances, root.ColumnSquares());
        TensorPrimitives.Max<double>(rest, 0, rest);
        return new(support, mean, root, rest, basis);
    }

    /// <summary>Those of rows that follow a factor analyser exactly, for which P Σ = Lᵀ Λ.</summary>
    public static FactorMoments Of(double support, double[] mean, FactorCovariance covariance) =>
        Of(support, mean, covariance.Variances, covariance.Core.Root.Transpose() * covariance.Loadings, covariance);

    /// <summary>The result has the other's basis.</summary>
    public override FactorMoments Merge(Moments other)
    {
        var those = (FactorMoments)other;
        double support = Support + those.Support,
            share = those.Support / support;
        WideMatrix apart = those.Offset(Mean);
        return new(
            support,
            Vectors.Offset(Mean, share, apart.Values),
            (Math.Sqrt(1 - share) * Root).Above(Math.Sqrt(share) * those.Root).Above(Math.Sqrt(share * (1 - share)) * apart),
            Vectors.Offset(Rest, share, Vectors.Difference(those.Rest, Rest)),
            those.Basis
        );
    }

    /// <summary>A lower bound: no factor gets credit for the part that is not known.</summary>
    public override double MeanCloseness(Density density)
    {
        var gaussian = (FactorGaussian)density;
        return -0.5 * gaussian.Covariance.TraceOfRatio(Root.Above(Offset(gaussian.Mean)), VariancesAbout(gaussian.Mean));
    }

    /// <summary>The matrix joins the part that is not known.</summary>
    public override GaussianMoments WithScatter(double[] centre, double[] offset, SquareMatrix scatter, double support) =>
        new FactorMoments(
            support,
            centre,
            (Math.Sqrt(Support / support) * Root.Above(Offset(centre))).Above(Math.Sqrt(1 / support) * WideMatrix.OfRow(offset)),
            SquareMatrix
                .Combine([SquareMatrix.OfDiagonal(Rest), scatter.Copy(diagonal: true)], [Support / support, 1 / support])
                .Values,
            Basis
        );

    protected override WideMatrix Product(WideMatrix probes) => probes.Dots(Root) * Root;
}
