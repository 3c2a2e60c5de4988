using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Distributions;

/// <summary>Factor analysers: each covariance is a few factors and a diagonal noise.</summary>
/// <param name="Type"><see cref="CovarianceType.Factor"/> or <see cref="CovarianceType.TiedFactor"/>.</param>
/// <param name="Factors">The number of factors.</param>
/// <param name="Noise">The structure of the noise. It is tied if the loadings are.</param>
internal sealed record FactorStructure(CovarianceType Type, int Factors, MatrixStructure Noise) : CovarianceStructure(Type)
{
    /// <summary>The structures that the noise may have, the simplest first.</summary>
    public static IReadOnlyList<CovarianceType> Noises { get; } =
    [CovarianceType.TiedSpherical, CovarianceType.Spherical, CovarianceType.TiedDiagonal, CovarianceType.Diagonal];

    public override ScatterKind Scatter => ScatterKind.Own;

    public override bool IsTied => Type == CovarianceType.TiedFactor;

    public override bool IsSeparable => !IsTied && Noise.IsSeparable;

    public override bool IsSpherical => Noise.IsSpherical;

    public override bool DependsOnUnits => IsSpherical;

    /// <summary>The weakest factors turn slowly, and among many features rows cross between components a few at a time.</summary>
    public override int CyclesToSettle => 64;

    /// <summary>A move is spread over so many features that even a slow and regular one is long.</summary>
    public override double ShortMove => 0.5;

    /// <summary>Under tied loadings, a noise that is not tied stands for its tied twin.</summary>
    public static FactorStructure Of(CovarianceType type, int factors, CovarianceType noise) =>
        new(
            type,
            factors,
            MatrixStructure.Of(
                (type, noise) switch
                {
                    (CovarianceType.TiedFactor, CovarianceType.Spherical) => CovarianceType.TiedSpherical,
                    (CovarianceType.TiedFactor, CovarianceType.Diagonal) => CovarianceType.TiedDiagonal,
                    _ => noise,
                }
            )
        );

    /// <summary>Turning the factors changes nothing, and so many of them never say more than full matrices do.</summary>
    public override long CovarianceParameters(int components, long features)
    {
        long factors = Math.Min(Factors, features),
            copies = IsTied ? Math.Min(1, components) : components;
        return Math.Min(
            copies * (factors * features - factors * (factors - 1) / 2) + Noise.CovarianceParameters(components, features),
            copies * features * (features + 1) / 2
        );
    }

    /// <summary>Only the few components that have a share of a row gather it, so the densities are most of the work.</summary>
    public override long RowWork(int features) => features * (8 + 3L * Factors / 2);

    /// <summary>Some twenty products of the loadings with small matrices, and the eigenproblems of those.</summary>
    public override long StepWork(int features) =>
        features * (2000 + Factors * (600L + 20 * Factors)) + 600L * Factors * Factors * Factors;

    public override string ToString() => $"{Type} ({Text.Count(Factors, "factor")}, {Noise.Type} noise)";
}
