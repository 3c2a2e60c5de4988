namespace MLNet.Mixtures;

/// <summary>One component as the solvers see it. Its arrays are never written to.</summary>
internal sealed record Component(double Weight, double[] Mean, CovarianceMatrix Covariance)
{
    /// <summary>What every row's log-density loses. Only <see cref="BlurredRows"/> sets it, for the length of a pass.</summary>
    public double Discount { get; init; }

    /// <summary>The log of the density at the mean.</summary>
    public double LogPeak => Covariance.LogPeak - Discount;

    /// <summary>log(weight × density) at the mean.</summary>
    public double LogPeakTerm => Math.Log(Weight) + LogPeak;

    public bool HasDensityOf(Component other) =>
        (Mean == other.Mean || Mean.AsSpan().SequenceEqual(other.Mean))
        && (Covariance == other.Covariance || Covariance.Matrix.Values.AsSpan().SequenceEqual(other.Covariance.Matrix.Values));

    /// <summary>The squared Mahalanobis distance of a point from the mean.</summary>
    public double DistanceSquared(ReadOnlySpan<double> point)
    {
        double[] whitened = Covariance.Whitening.Times(Vectors.Difference(point, Mean));
        return Vectors.Dot(whitened, whitened);
    }

    /// <summary>The component over the given features alone.</summary>
    public Component Marginal(int[] features) =>
        new(Weight, Array.ConvertAll(features, f => Mean[f]), CovarianceMatrix.Create(Covariance.Matrix.Select(features)));
}
