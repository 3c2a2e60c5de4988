using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>Makes a Gaussian again from its <see cref="Density.Parts"/>.</summary>
internal static class GaussianParts
{
    /// <summary>For parts that this program made, and that need no checks.</summary>
    /// <param name="parts">They are taken over.</param>
    /// <param name="known">A Gaussian whose factors are reused if it has the same covariance.</param>
    public static Gaussian Rebuild(double[][] parts, Gaussian? known)
    {
        double[] mean = parts[0];
        bool same =
            known?.FeatureCount == mean.Length
            && known.Parts() is var theirs
            && theirs.Length == parts.Length
            && parts.Zip(theirs).Skip(1).All(pair => pair.First.AsSpan().SequenceEqual(pair.Second));
        if (same)
            return known!.WithMean(mean);

        var matrix = CovarianceMatrix.Create(MatrixOf(mean.Length, parts[1]));
        return parts is [_, _, var loadings]
            ? new FactorGaussian(mean, new(LoadingsOf(mean.Length, loadings), matrix))
            : new MatrixGaussian(mean, matrix);
    }

    /// <summary>A covariance is saved as its d variances or its d² entries.</summary>
    public static SquareMatrix MatrixOf(int features, double[] values) =>
        SquareMatrix.Of(features, diagonal: values.Length == features, values);

    public static WideMatrix LoadingsOf(int features, double[] values) => new(values.Length / features, features, values);
}
