using static MLNet.Mixtures.Common.Argument;

namespace MLNet.Mixtures;

/// <summary>
/// How to fit a mixture to a table. <see cref="MixtureOptions.Covariance"/> is that of the continuous features.
/// <see cref="MixtureOptions.NumberOfClusters"/> and its maximum count clusters, which may have several components each.
/// <see cref="MixtureOptions.InitialModel"/>, <see cref="MixtureOptions.Prior"/> and
/// <see cref="MixtureOptions.TrimmedFraction"/> are for Gaussians in their own units, and must be unset.
/// </summary>
public class TableOptions : MixtureOptions
{
    /// <summary>Kinds by the name of a feature, or of a vector for all its slots. The others are inferred.</summary>
    public IReadOnlyDictionary<string, FeatureKind>? FeatureKinds { get; set; }

    /// <summary>Whether the continuous features follow Student's t within a cluster, and not a Gaussian. Unset: chosen.</summary>
    public bool? HeavyTails { get; set; }

    /// <summary>
    /// Whether a cluster may be several components, as a ring or a square is. False gives each cluster one. True joins all
    /// components that no dip in the density parts, even Gaussians that overlap. Unset: chosen.
    /// </summary>
    public bool? AnyShape { get; set; }

    internal static Dictionary<string, FeatureKind>? CheckedCopy(IReadOnlyDictionary<string, FeatureKind>? kinds)
    {
        foreach (var (name, kind) in kinds ?? Enumerable.Empty<KeyValuePair<string, FeatureKind>>())
            Require(Enum.IsDefined(kind), nameof(FeatureKinds), $"{kind} for '{name}'", $"a member of {nameof(FeatureKind)}");
        return kinds?.ToDictionary();
    }

    internal override void RequirePlain()
    {
        const string Remedy = "for GaussianMixture, which fits one Gaussian to each cluster; TableMixture takes it";
        Require(HeavyTails != true, nameof(HeavyTails), HeavyTails, $"false or unset {Remedy}");
        Require(AnyShape != true, nameof(AnyShape), AnyShape, $"false or unset {Remedy}");
        Require(
            FeatureKinds?.Values.All(kind => kind == FeatureKind.Continuous) != false,
            nameof(FeatureKinds),
            "set",
            $"unset {Remedy}"
        );
    }

    private protected override void Validate()
    {
        const string Elsewhere = "for a table; GaussianMixture takes it";
        Require(
            InitialModel is null,
            nameof(InitialModel),
            "set",
            $"unset {Elsewhere}. To go on from a table's model, use Update"
        );
        Require(Prior is null, nameof(Prior), "set", $"unset {Elsewhere}. A table's levels have a small prior of their own");
        Require(
            TrimmedFraction == 0,
            nameof(TrimmedFraction),
            TrimmedFraction,
            $"0 {Elsewhere}. Here HeavyTails deals with outliers"
        );
        base.Validate();
        Require(
            !(HeavyTails == true && Structure.WantsFactors),
            nameof(HeavyTails),
            HeavyTails,
            "false or unset with factor analysers, which have no t form"
        );
        Require(
            !(AnyShape == true && Structure.WantsFactors),
            nameof(AnyShape),
            AnyShape,
            "false or unset with factor analysers"
        );
        FeatureKinds = CheckedCopy(FeatureKinds);
    }
}
