namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A kind of mixture: what its components are, and what they share. It is a value that the search can count, cost and
/// compare. An <see cref="Estimator"/> makes its M-step, and its components are <see cref="Density"/> objects.
/// </summary>
internal abstract record Family
{
    /// <summary>What a pass must gather for the M-step.</summary>
    public abstract ScatterKind Scatter { get; }

    /// <summary>Whether a component can be estimated from its own rows alone.</summary>
    public abstract bool IsSeparable { get; }

    /// <summary>Whether components differ in their centres alone.</summary>
    public abstract bool IsTied { get; }

    /// <summary>Its place among families that fit equally well.</summary>
    public abstract int Rank { get; }

    /// <summary>About how many cycles a run takes from a good start.</summary>
    public abstract int CyclesToSettle { get; }

    /// <summary>Moves longer than this, in standard deviations, are not yet the slow and regular ones that can be extrapolated.</summary>
    public virtual double ShortMove => 0.1;

    /// <summary>The number of free parameters in so many centres and so many spreads.</summary>
    public abstract long ParameterCount(int centres, int spreads, int features);

    /// <summary>The multiply-adds that a pass spends on one row and component.</summary>
    public abstract long RowWork(int features);

    /// <summary>The multiply-adds that the kernels would make in the time of one component's M-step.</summary>
    public abstract long StepWork(int features);

    /// <summary>The parameters that one more component brings, besides its weight.</summary>
    public long OwnParameters(int features) => ParameterCount(2, 2, features) - ParameterCount(1, 1, features);
}
