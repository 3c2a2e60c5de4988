using static MLNet.Mixtures.Common.Argument;

namespace MLNet.Mixtures;

/// <summary>
/// How to fit an anomaly detector to a table. <see cref="MixtureOptions.NumberOfClusters"/> and its maximum are those of
/// the fine mixtures, and <see cref="MixtureOptions.TrimmedFraction"/> is what the coarse ones leave out. The mixtures take
/// a few cycles of classification EM, unless <see cref="MixtureOptions.Solver"/> or a tighter tolerance asks for more.
/// </summary>
public class TableAnomalyOptions : AnomalyOptions
{
    /// <summary>Sets the default that differs from the Gaussian detector's: 15% of the rows trimmed.</summary>
    public TableAnomalyOptions() => TrimmedFraction = 0.15;

    /// <inheritdoc cref="TableOptions.FeatureKinds"/>
    public IReadOnlyDictionary<string, FeatureKind>? FeatureKinds { get; set; }

    internal override void RequirePlain() =>
        Require(
            FeatureKinds?.Values.All(kind => kind == FeatureKind.Continuous) != false,
            nameof(FeatureKinds),
            "set",
            "unset for the GaussianMixture detector, which takes every feature as a plain number. The Mixture detector takes it"
        );

    private protected override void Validate()
    {
        const string Elsewhere =
            "unset for a table, whose mixtures are shrunk t distributions over encoded features. The GaussianMixture detector takes it";
        Require(InitialModel is null, nameof(InitialModel), "set", Elsewhere);
        Require(FixedParameters is not { Count: > 0 }, nameof(FixedParameters), "set", Elsewhere);
        Require(Prior is null, nameof(Prior), "set", Elsewhere);
        Require(NumberOfFactors is null, nameof(NumberOfFactors), NumberOfFactors, Elsewhere);
        Require(FactorNoise is null, nameof(FactorNoise), FactorNoise, Elsewhere);
        Require(
            Covariance is null or CovarianceType.Full or CovarianceType.Diagonal,
            nameof(Covariance),
            Covariance,
            $"Full, Diagonal or {Elsewhere}"
        );
        base.Validate();
        FeatureKinds = TableOptions.CheckedCopy(FeatureKinds);
    }
}
