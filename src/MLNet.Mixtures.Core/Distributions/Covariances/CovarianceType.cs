namespace MLNet.Mixtures;

/// <summary>
/// The fourteen covariance structures of Celeux and Govaert, and factor analysers. In mclust's codes the three letters say
/// whether the components' volume, shape and orientation are equal (E), variable (V) or those of the identity matrix (I).
/// </summary>
public enum CovarianceType
{
    /// <summary>Each component has its own matrix (VVV).</summary>
    Full = 0,

    /// <summary>All components share one matrix (EEE).</summary>
    Tied = 1,

    /// <summary>Each component has its own variance for each feature, and no correlations (VVI).</summary>
    Diagonal = 2,

    /// <summary>Each component has one variance (VII).</summary>
    Spherical = 3,

    /// <summary>All components share one variance for each feature (EEI).</summary>
    TiedDiagonal = 4,

    /// <summary>All components share one variance (EII).</summary>
    TiedSpherical = 5,

    /// <summary>Diagonal; the volume varies and the shape is shared.</summary>
    VEI = 6,

    /// <summary>Diagonal; the volume is shared and the shape varies.</summary>
    EVI = 7,

    /// <summary>Multiples of one matrix.</summary>
    VEE = 8,

    /// <summary>The volume and axes are shared; the shape varies.</summary>
    EVE = 9,

    /// <summary>The axes are shared; the volume and shape vary.</summary>
    VVE = 10,

    /// <summary>The volume and shape are shared; the axes vary.</summary>
    EEV = 11,

    /// <summary>The shape is shared; the volume and axes vary.</summary>
    VEV = 12,

    /// <summary>The volume is shared; the shape and axes vary.</summary>
    EVV = 13,

    /// <summary>
    /// Factor analysers, for many features: each component has its own few factors, and a diagonal noise. See
    /// <see cref="MixtureOptions.NumberOfFactors"/> and <see cref="MixtureOptions.FactorNoise"/>.
    /// </summary>
    Factor = 14,

    /// <summary>All components share one set of factors and one noise.</summary>
    TiedFactor = 15,
}
