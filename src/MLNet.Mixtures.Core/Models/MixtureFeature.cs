using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>One feature of a table, and how a model treats it. It is immutable.</summary>
public sealed class MixtureFeature
{
    private readonly FeatureCoding _coding;

    internal MixtureFeature(FeatureCoding coding, bool isShared)
    {
        (_coding, IsSameInAllClusters) = (coding, isShared);
        Levels = Array.AsReadOnly<object>(coding is LevelCoding own ? [.. own.Values.Select((_, code) => own.CellOf(code))] : []);
    }

    /// <summary>Its column's name, with its slot if the column is a vector.</summary>
    public string Name => _coding.Raw.Name;

    /// <summary>What was inferred or given.</summary>
    public FeatureKind Kind => _coding.Kind;

    /// <summary>The values of a categorical or discrete feature, as text, bools or doubles, without any that are pooled.</summary>
    public IReadOnlyList<object> Levels { get; }

    /// <summary>The value that many rows lie on, if the feature is <see cref="FeatureKind.Piled"/>.</summary>
    public double? Pile => (_coding as NumberCoding)?.PointMass;

    /// <summary>
    /// Whether it was found to say nothing of the clusters, and so has one distribution for all. Only features that are
    /// independent within a cluster are tested: those with levels, and those with most of their rows at a point mass.
    /// </summary>
    public bool IsSameInAllClusters { get; }

    /// <summary>Its name and kind.</summary>
    public override string ToString() =>
        $"{Text.Escaped(Name)}: "
        + _coding switch
        {
            LevelCoding levels =>
                $"{(Kind == FeatureKind.Discrete ? "discrete" : "categorical")}, {Text.Count(Levels.Count, "level")}"
                    + (levels.HasPool ? " and a pool" : ""),
            NumberCoding { Block.Kind: { } kind } => $"{kind}".ToLowerInvariant(),
            NumberCoding number => (Pile is { } pointMass ? Invariant($"piled on {pointMass:G6}, and otherwise ") : "")
                + (number.Transform.IsSkewed ? "skewed" : "continuous"),
            _ => "set aside",
        }
        + (IsSameInAllClusters ? ", the same in all clusters" : "");

    /// <summary>A line for each kind, with the names of its features.</summary>
    internal static IEnumerable<string> ByKind(IEnumerable<MixtureFeature> features) =>
        features
            .GroupBy(
                feature => feature.Kind,
                feature => feature.Pile is { } pointMass ? Invariant($"{feature.Name} (on {pointMass:G6})") : feature.Name
            )
            .OrderBy(kind => kind.Key)
            .Select(kind => $"{(kind.Key == FeatureKind.SetAside ? "Set aside" : kind.Key)}: {Text.Join(kind)}");
}
