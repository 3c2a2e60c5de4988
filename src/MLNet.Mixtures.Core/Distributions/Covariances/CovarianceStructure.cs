namespace MLNet.Mixtures.Distributions;

/// <summary>Gaussian components, whose covariances have some structure.</summary>
/// <param name="Type">What the user calls the structure.</param>
internal abstract record CovarianceStructure(CovarianceType Type) : Family
{
    /// <summary>Whether rescaling one feature changes the fit.</summary>
    public abstract bool DependsOnUnits { get; }

    /// <summary>Whether variance is measured in the features' own units, the same in each.</summary>
    public abstract bool IsSpherical { get; }

    /// <summary>Whether it takes d² numbers to store a covariance.</summary>
    public bool IsDense => Scatter == ScatterKind.Full;

    public static bool HasFactors(CovarianceType? type) => type is CovarianceType.Factor or CovarianceType.TiedFactor;

    /// <summary>The number of free parameters in the covariances of so many components.</summary>
    public abstract long CovarianceParameters(int components, long features);

    public sealed override long ParameterCount(int centres, int spreads, int features) =>
        (long)centres * features + CovarianceParameters(spreads, features);
}
