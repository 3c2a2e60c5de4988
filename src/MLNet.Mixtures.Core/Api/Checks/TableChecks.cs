using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Selection;

namespace MLNet.Mixtures.Api;

/// <summary>The reasons why a table cannot be fitted, and the doubts that only tables raise.</summary>
internal static class TableChecks
{
    public static void RequireFeatures(TableCoding coding, MixtureOptions options, KindInference kinds)
    {
        if (coding.Width == 0)
        {
            throw new InvalidOperationException($"No feature is left to model. {string.Join(' ', kinds.Warnings())}".TrimEnd());
        }

        if (coding.JointCount > 0)
            options.CheckFeatureCount(coding.JointCount);
    }

    public static IEnumerable<MixtureWarning> AboutUnseen(TableCoding coding, long[] unseen) =>
        from pair in coding.Features.Zip(unseen)
        where pair.Second > 0
        select new MixtureWarning(
            WarningKind.UnseenLevels,
            $"In {Text.Count(pair.Second, "row")}, '{pair.First.Raw.Name}' has a value that is not among its levels, "
                + "which says nothing of the row's cluster. "
                + (
                    pair.First.Raw.Type == CellType.Number
                        ? "If it is a measurement, make it Continuous in FeatureKinds."
                        : "Fit afresh to learn it."
                )
        );

    /// <summary>A cluster that is one wide component about another may be tails that no t fits, or noise.</summary>
    public static IEnumerable<MixtureWarning> AboutNesting(Mixture mixture, int jointCount)
    {
        string[] pairs =
        [
            .. Nesting
                .Pairs(mixture, jointCount)
                .Select(pair => (Inner: mixture.ClusterOf(pair.Inner), Outer: mixture.ClusterOf(pair.Outer)))
                .Where(pair => mixture.Clusters().Count(cluster => cluster == pair.Outer) == 1)
                .Select(pair => $"{Text.Cluster(pair.Inner)} in {Text.Cluster(pair.Outer)}")
                .Distinct(),
        ];
        if (pairs is not [])
        {
            yield return new(
                WarningKind.NestedClusters,
                $"A cluster lies within a wider one ({Text.Join(pairs)}), so the two may be the core and the tails of "
                    + "one group. To keep them together, set Covariance to Tied, or ask for fewer clusters."
            );
        }
    }

    /// <summary>Levels alone can be shared out among clusters in ways that mean nothing, and nothing else would show it.</summary>
    public static IEnumerable<MixtureWarning> AboutSupport(
        MeasuredRows measured,
        Mixture mixture,
        UpdateRule rule,
        double logLikelihood
    )
    {
        Family family = rule.Family;
        if (mixture.Count == 1 || family.HasJoint || family.Layout.Features.Any(feature => feature.Levels == 0))
            yield break;

        long parameters = rule.ParameterCount(mixture);
        double rows = measured.Rows.TotalWeight;
        if (parameters >= family.Layout.Features.Aggregate(1.0, (cells, feature) => cells * feature.Levels))
        {
            yield return new(
                WarningKind.WeakSupport,
                $"The levels make too few combinations to determine {Text.Count(mixture.Count, "cluster")}, "
                    + "so other clusters fit the rows exactly as well. Add features, or ask for fewer clusters."
            );
        }
        else if (
            Criteria.Bic(logLikelihood, parameters, rows)
            > Criteria.Bic(measured.IndependentLikelihood, family.ParameterCount(1, 1), rows)
        )
        {
            yield return new(
                WarningKind.WeakSupport,
                "The features are so nearly independent that one cluster has a lower BIC, "
                    + "and these clusters may be chance. Leave NumberOfClusters unset, or add features that are related."
            );
        }
    }
}
