namespace MLNet.Mixtures.Distributions;

/// <summary>What the user said of the covariances. Whatever is null is left to choose.</summary>
internal sealed record StructureRequest(CovarianceType? Type = null, int? Factors = null, CovarianceType? Noise = null)
{
    /// <summary>Without a search or a model to go by: enough factors for the strongest correlations, and cheap.</summary>
    private const int UsualFactors = 8;

    /// <summary>Whether only matrices whose fit does not depend on the features' units may be chosen unasked.</summary>
    public bool IsUnitFree { get; init; }

    /// <summary>Naming the factors or their noise asks for factor analysers.</summary>
    public bool WantsFactors => CovarianceStructure.HasFactors(Type) || Factors is not null || Noise is not null;

    /// <summary>Whether numbers from outside make a request that options allow.</summary>
    public bool IsSound =>
        Enum.IsDefined(Type ?? default)
        && Factors is null or > 0
        && (Noise is null || FactorStructure.Noises.Contains(Noise.Value))
        && (Type is null || CovarianceStructure.HasFactors(Type) || !WantsFactors);

    /// <summary>Whether it leaves nothing to choose.</summary>
    public bool IsComplete => Type is not null && (!WantsFactors || (Factors is not null && Noise is not null));

    /// <summary>The simplest structure that a mixture has, among those of factor analysers and full or diagonal matrices.</summary>
    public static StructureRequest Describing(Mixture mixture)
    {
        FactorCovariance[] analysers = [.. mixture.Select(component => component.Gaussian.Factors).OfType<FactorCovariance>()];
        if (analysers.Length < mixture.Count)
        {
            return new(
                mixture.All(component => component.Gaussian.Matrix is { IsDiagonal: true })
                    ? CovarianceType.Diagonal
                    : CovarianceType.Full
            );
        }

        double[][] noises = Array.ConvertAll(analysers, each => each.Noise.Matrix.Values);
        bool spherical = noises.All(noise => !noise.AsSpan().ContainsAnyExcept(noise[0])),
            tied = mixture.Count > 1 && noises.All(noise => noise.AsSpan().SequenceEqual(noises[0]));
        return new(
            tied && analysers.All(analysers[0].IsSameAs) ? CovarianceType.TiedFactor : CovarianceType.Factor,
            analysers.Max(each => each.Factors),
            spherical
                ? (tied ? CovarianceType.TiedSpherical : CovarianceType.Spherical)
                : (tied ? CovarianceType.TiedDiagonal : CovarianceType.Diagonal)
        );
    }

    /// <summary>The family for a fit that makes no search; null if nothing was asked for.</summary>
    /// <param name="features">The number of features.</param>
    /// <param name="start">Factor analysers to start from supply what was not asked for.</param>
    public CovarianceStructure? WithoutSearch(int features, Mixture? start = null)
    {
        StructureRequest given = start is not null && Describing(start) is { WantsFactors: true } own ? own : new();
        return WantsFactors || (Type is null && given.WantsFactors)
                ? FactorStructure.Of(
                    Type ?? given.Type ?? CovarianceType.Factor,
                    Math.Min(Factors ?? given.Factors ?? Math.Clamp(features / 4, 1, UsualFactors), features),
                    Noise ?? given.Noise ?? CovarianceType.Diagonal
                )
            : Type is { } type ? MatrixStructure.Of(type)
            : null;
    }
}
