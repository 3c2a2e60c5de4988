namespace MLNet.Mixtures.Distributions;

/// <summary>The form of the components' covariances, and what they share of it.</summary>
/// <param name="Type">What the user calls it.</param>
internal abstract record CovarianceStructure(CovarianceType Type)
{
    /// <summary>What a pass must gather for the M-step.</summary>
    public abstract ScatterKind Scatter { get; }

    /// <summary>Whether a covariance can be estimated from its own component's rows alone.</summary>
    public abstract bool IsSeparable { get; }

    /// <summary>Whether all components have the same covariance.</summary>
    public abstract bool IsTied { get; }

    /// <summary>Whether variance is measured in the features' own units, the same in each.</summary>
    public abstract bool IsSpherical { get; }

    /// <summary>Whether rescaling one feature changes the fit.</summary>
    public abstract bool DependsOnUnits { get; }

    /// <summary>Whether it takes d² numbers to store a covariance.</summary>
    public bool IsDense => Scatter == ScatterKind.Full;

    /// <summary>Its place among structures that fit equally well.</summary>
    public int Rank => (int)Type;

    /// <summary>About how many cycles a run takes from a good start.</summary>
    public abstract int CyclesToSettle { get; }

    /// <summary>
    /// Moves longer than this, in standard deviations, are not yet the slow and regular ones that can be extrapolated.
    /// </summary>
    public virtual double ShortMove => 0.1;

    public static bool HasFactors(CovarianceType? type) => type is CovarianceType.Factor or CovarianceType.TiedFactor;

    /// <summary>The number of free parameters in the covariances of so many components.</summary>
    public abstract long CovarianceParameters(int components, long features);

    /// <inheritdoc cref="Family.RowWork"/>
    public abstract long RowWork(int features);

    /// <inheritdoc cref="Family.StepWork"/>
    public abstract long StepWork(int features);
}
