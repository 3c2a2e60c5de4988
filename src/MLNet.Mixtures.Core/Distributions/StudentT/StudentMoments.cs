using MathNet.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>What the M-step needs of the rows of a <see cref="Student"/>.</summary>
/// <param name="Support">The total weight of the rows.</param>
/// <param name="Weighted">Their moments, with each row counted by its u.</param>
/// <param name="MeanTail">The mean of log u − u.</param>
internal sealed record StudentMoments(double Support, MatrixMoments Weighted, double MeanTail) : Moments(Support)
{
    public override GaussianMoments Core => Weighted;

    /// <summary>The moments from which a Gaussian's M-step finds the scale matrix about a centre.</summary>
    public MatrixMoments About(double[] centre) =>
        new(Support, centre, Weighted.SpreadAbout(centre).Times(Weighted.Support / Support));

    public override Moments Merge(Moments other)
    {
        var those = (StudentMoments)other;
        double support = Support + those.Support;
        return new StudentMoments(
            support,
            Weighted.Merge(those.Weighted),
            (Support * MeanTail + those.Support * those.MeanTail) / support
        );
    }

    /// <summary>With u taken as known, and without the terms in u alone. Those are the same for any density.</summary>
    public override double MeanCloseness(Density density)
    {
        var (core, half) = (((Student)density).Core, ((Student)density).Nu / 2);
        return About(core.Mean).MeanCloseness(core)
            + (core.LogPeak - density.LogPeak)
            + (half * (Math.Log(half) + MeanTail) - SpecialFunctions.GammaLn(half));
    }
}
