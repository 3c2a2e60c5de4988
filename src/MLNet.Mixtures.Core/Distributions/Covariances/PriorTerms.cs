namespace MLNet.Mixtures.Distributions;

/// <summary>
/// What the conjugate prior of Fraley and Raftery adds to each component's covariance step, as mclust 6 has it for each
/// structure. Its log-density is −½ Σ (a log |Σ| + b tr(Λ Σ⁻¹) + κ (μ − μ₀)ᵀ Σ⁻¹ (μ − μ₀)).
/// </summary>
/// <param name="Rows">a: the rows that are added to the divisor.</param>
/// <param name="Scales">b: the copies of the scale Λ that are added to the scatter.</param>
internal readonly record struct PriorTerms(double Rows, double Scales)
{
    /// <param name="family">The structure.</param>
    /// <param name="freedom">ν, the degrees of freedom.</param>
    /// <param name="features">d.</param>
    /// <param name="components">What is shared gets its prior once, so that is divided among these.</param>
    public static PriorTerms Of(CovarianceStructure family, double freedom, int features, int components)
    {
        double d = features,
            each = 1.0 / components;

        // With one feature only the volume is left, and mclust has one pair of routines for all structures.
        if (features == 1)
        {
            return family is MatrixStructure { Volume: Sharing.Equal } or { IsTied: true }
                ? new(1 + (freedom + 2) * each, each)
                : new(freedom + 3, 1);
        }

        return family.Type switch
        {
            // mclust leaves the scale out of EII, and the degrees of freedom out of VEV.
            CovarianceType.TiedSpherical => new(1 + (freedom + 2) * each / d, 0),
            CovarianceType.VEV => new(0, 1),
            CovarianceType.Spherical => new(1 + (freedom + 2) / d, 1 / d),
            CovarianceType.TiedDiagonal => new((freedom + 2) * each, each),
            CovarianceType.VEI => new((freedom + 3) / d, 1),
            CovarianceType.EVI => new((freedom + 2) * each, 1),
            CovarianceType.Diagonal => new(freedom + 3, 1),
            CovarianceType.Tied => new(1 + (freedom + d + 1) * each, each),
            CovarianceType.EEV => new((freedom + d + 2) * each, 1),

            // mclust has no factor analysers. A full matrix's 2d rows would swamp the few rows that wide data have.
            CovarianceType.Factor => new(1 + (freedom + 2) / d, 1),
            CovarianceType.TiedFactor => new(1 + (freedom + 2) * each / d, each),

            // VVV's, which also serves the four structures that mclust has no prior for.
            _ => new(freedom + d + 2, 1),
        };
    }
}
