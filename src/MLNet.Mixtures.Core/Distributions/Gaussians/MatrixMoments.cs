using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>Moments with the whole covariance, or with its diagonal. It may be singular.</summary>
internal sealed record MatrixMoments(double Support, double[] Mean, SquareMatrix Spread) : GaussianMoments(Support, Mean)
{
    /// <summary>Those of rows that follow a Gaussian exactly.</summary>
    public static MatrixMoments Of(Gaussian gaussian, double support, bool diagonal) =>
        new(support, gaussian.Mean, gaussian.Spread(diagonal));

    /// <summary>The joint features' part of some moments, from a pass that gathered diagonal or full scatter.</summary>
    public static MatrixMoments Of(Moments moments) => (MatrixMoments)moments.Core!;

    public override double[] Variances => Spread.Diagonal();

    /// <summary>The mean of (y − centre)(y − centre)ᵀ.</summary>
    public SquareMatrix SpreadAbout(double[] centre)
    {
        if (centre == Mean)
            return Spread;

        var spread = Spread.Copy(Spread.IsDiagonal);
        spread.AddOuterProduct(1, Vectors.Difference(Mean, centre));
        return spread;
    }

    public override MatrixMoments Merge(Moments other)
    {
        var those = (MatrixMoments)other;
        double support = Support + those.Support,
            share = those.Support / support;
        double[] mean = Vectors.Offset(Mean, share, Vectors.Difference(those.Mean, Mean));
        return new(support, mean, SquareMatrix.Combine([SpreadAbout(mean), those.SpreadAbout(mean)], [1 - share, share]));
    }

    public override double MeanCloseness(Density density) => -density.CostOf(SpreadAbout(((Gaussian)density).Mean));

    public override GaussianMoments WithScatter(double[] centre, double[] offset, SquareMatrix scatter, double support)
    {
        var spread = SquareMatrix.Combine(
            [SpreadAbout(centre), scatter.Copy(Spread.IsDiagonal)],
            [Support / support, 1 / support]
        );
        spread.AddOuterProduct(1 / support, offset);
        return new MatrixMoments(support, centre, spread);
    }

    protected override WideMatrix Product(WideMatrix probes) => probes * Spread;
}
