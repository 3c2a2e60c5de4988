using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>The total weight and mean of some rows, and something of their covariance.</summary>
internal abstract record GaussianMoments(double Support, double[] Mean) : Moments(Support)
{
    public sealed override GaussianMoments Core => this;

    /// <summary>Each feature's variance.</summary>
    public abstract double[] Variances { get; }

    /// <summary>The mean of (y − centre)² in each feature.</summary>
    public double[] VariancesAbout(double[] centre) =>
        centre == Mean ? Variances : Vectors.Offset(Variances, 1, Offset(centre).ColumnSquares());

    /// <summary>Probes times the mean of (y − centre)(y − centre)ᵀ, as far as that is known.</summary>
    public WideMatrix ProductAbout(double[] centre, WideMatrix probes) =>
        centre == Mean ? Product(probes) : Product(probes).Plus(1, probes.Dots(Offset(centre)) * Offset(centre));

    /// <summary>
    /// Moments about a centre whose scatter is that of these rows, plus offset × offsetᵀ and a matrix, and which stand
    /// for another number of rows.
    /// </summary>
    public abstract GaussianMoments WithScatter(double[] centre, double[] offset, SquareMatrix scatter, double support);

    protected abstract WideMatrix Product(WideMatrix probes);

    /// <summary>The mean less a centre, as one row.</summary>
    protected WideMatrix Offset(double[] centre) => WideMatrix.OfRow(Vectors.Difference(Mean, centre));
}
