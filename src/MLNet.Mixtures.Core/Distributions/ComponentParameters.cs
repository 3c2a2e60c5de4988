namespace MLNet.Mixtures;

/// <summary>Parameters of one component, for <see cref="MixtureOptions.FixedParameters"/>.</summary>
[Flags]
public enum ComponentParameters
{
    /// <summary>None of them.</summary>
    None = 0,

    /// <summary>The mixing proportion.</summary>
    Weight = 1,

    /// <summary>The mean.</summary>
    Mean = 2,

    /// <summary>The covariance.</summary>
    Covariance = 4,

    /// <summary>The whole component.</summary>
    All = Weight | Mean | Covariance,
}
