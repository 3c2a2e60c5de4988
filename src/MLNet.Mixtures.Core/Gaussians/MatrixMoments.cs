namespace MLNet.Mixtures;

/// <summary>The total weight, mean and covariance of some rows. The covariance may be singular.</summary>
internal sealed record MatrixMoments(double Support, double[] Mean, SquareMatrix Spread)
{
    /// <summary>The moments that a component would give as its share of <paramref name="totalWeight"/> rows.</summary>
    public static MatrixMoments Of(Component component, double totalWeight, bool diagonal) =>
        new(component.Weight * totalWeight, component.Mean, component.Covariance.Matrix.Copy(diagonal));

    /// <summary>The mean of (y − centre)(y − centre)ᵀ.</summary>
    public SquareMatrix SpreadAbout(double[] centre)
    {
        if (centre == Mean)
            return Spread;

        var spread = Spread.Copy(Spread.IsDiagonal);
        spread.AddOuterProduct(1, Vectors.Difference(Mean, centre));
        return spread;
    }

    /// <summary>The moments of these rows and those together.</summary>
    public MatrixMoments Merge(MatrixMoments other)
    {
        double support = Support + other.Support,
            share = other.Support / support;
        double[] mean = Vectors.Offset(Mean, share, Vectors.Difference(other.Mean, Mean));
        return new(support, mean, SquareMatrix.Combine([SpreadAbout(mean), other.SpreadAbout(mean)], [1 - share, share]));
    }

    /// <summary>The sum over these rows of log(weight × density) under a component.</summary>
    public double ExpectedLogTerm(Component component) =>
        Support * (component.LogPeakTerm - 0.5 * component.Covariance.TraceOfRatio(SpreadAbout(component.Mean)));
}
