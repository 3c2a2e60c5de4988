using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Api;

/// <summary>The words for what is in doubt about the model that a fit found.</summary>
internal static class FitWarnings
{
    public static IEnumerable<MixtureWarning> AboutTooFewClusters(MixtureOptions options, int components)
    {
        if (options.NumberOfClusters is { } wanted && components < wanted)
        {
            yield return new(
                WarningKind.FewerClusters,
                $"{wanted} clusters were asked for, but the rows support only {components}, "
                    + $"so the model has {Text.Count(components, "cluster")}."
            );
        }
    }

    public static IEnumerable<MixtureWarning> AboutSize(MixtureOptions options, RowSummary summary, int components)
    {
        foreach (MixtureWarning warning in AboutTooFewClusters(options, components))
            yield return warning;
        if (options.NumberOfClusters is null && summary.LabelCount == 0 && components == options.MaximumNumberOfClusters)
        {
            yield return new(
                WarningKind.ClusterLimit,
                $"The search chose the largest size allowed, {Text.Count(components, "cluster")}. "
                    + "Raise MaximumNumberOfClusters to see whether more fit better."
            );
        }
    }

    public static IEnumerable<MixtureWarning> AboutStart(Mixture start)
    {
        for (int j = 0; j < start.Count; j++)
        {
            if (
                Enumerable.Range(0, j).FirstOrDefault(other => start[other].Density.IsSameAs(start[j].Density), -1)
                is >= 0
                    and int twin
            )
            {
                yield return new(
                    WarningKind.IdenticalStarts,
                    $"Clusters {twin + 1} and {j + 1} of InitialModel are identical, and EM cannot tell them apart. "
                        + "Start them at different means."
                );
            }
        }
    }

    /// <summary>Those that are excepted have a warning of their own.</summary>
    public static IEnumerable<MixtureWarning> AboutEmptyComponents(Mixture mixture, int[] except)
    {
        double[] weights = mixture.ClusterWeights();
        if (Name(mixture, j => weights[mixture.ClusterOf(j)] == 0 && !except.Contains(mixture.ClusterOf(j))) is { } empty)
        {
            yield return new(
                WarningKind.EmptyCluster,
                $"{empty} zero weight: no row belongs there. "
                    + "A cluster that starts with weight 0, or far from every row, stays so. "
                    + "Start it nearer the rows, or leave it out."
            );
        }
    }

    /// <param name="mixture">The components, in the order that the user sees.</param>
    /// <param name="moments">Those of each component's own rows, since a shared covariance hides that they are all alike.</param>
    /// <param name="floor">The floor that they were fitted with.</param>
    /// <param name="rowWeight">That of one observation.</param>
    /// <param name="nameOf">Names a feature of the moments.</param>
    public static IEnumerable<MixtureWarning> AboutSpreads(
        Mixture mixture,
        Moments?[] moments,
        VarianceFloor floor,
        double rowWeight,
        Func<int, string> nameOf
    )
    {
        int[][] covered = Array.ConvertAll(moments, own => own is null ? [] : floor.FeaturesCovering(own.Core!.Variances));
        bool IsLone(int j) => covered[j].Length > 0 && moments[j]!.Support < 1.5 * rowWeight;
        if (Name(mixture, IsLone) is { } lone)
        {
            yield return new(
                WarningKind.SmallCluster,
                $"{lone} a single row, which shows no spread: its variance comes from the floor or from the other clusters. "
                    + "If that row is an outlier, set TrimmedFraction, or use Clustering.Trainers.Mixture, which allows for heavy tails."
            );
        }

        if (Name(mixture, j => covered[j].Length > 0 && !IsLone(j)) is { } atPointMass)
        {
            string features = Text.Join(
                covered.Where((_, j) => !IsLone(j)).SelectMany(own => own).Distinct().Order().Select(nameOf)
            );
            yield return new(
                WarningKind.VarianceFloor,
                $"{atPointMass} rows that nearly all lie on one value of {features}, "
                    + "so the variance there comes from the floor or from the other clusters. "
                    + "If a flag, a one-hot column or an exact zero is not what should divide the clusters, drop that column."
            );
        }

        int[] named = [.. Enumerable.Range(0, mixture.Count).Where(j => covered[j].Length > 0)];
        foreach (MixtureWarning warning in AboutTheFloor(mixture, except: named))
            yield return warning;
    }

    /// <inheritdoc cref="AboutEmptyComponents"/>
    public static IEnumerable<MixtureWarning> AboutTheFloor(Mixture mixture, int[] except)
    {
        if (
            Name(mixture, j => mixture[j] is { Weight: > 0, Density.FlooredDirections: > 0 } && !except.Contains(j)) is
            { } floored
        )
        {
            yield return new(
                WarningKind.VarianceFloor,
                $"{floored} a covariance that rests on the floor: "
                    + "in some direction the rows there vary less than Regularization or their rounding allows. "
                    + "Look for repeated values, or use fewer clusters or a simpler structure."
            );
        }
    }

    public static IEnumerable<MixtureWarning> AboutRivalGroups(int[] features, Func<int, string> nameOf)
    {
        if (features.Length > 0)
        {
            yield return new(
                WarningKind.OtherGroups,
                "k-means on standardised features finds other groups that are clearly apart, "
                    + $"by {Text.Join(features.Select(nameOf))}. "
                    + "They fit the rows less well. If they are the groups that you want, label a few rows of each, "
                    + "or drop the columns that are unrelated to them."
            );
        }
    }

    public static MixtureWarning AboutDividedComponent() =>
        new(
            WarningKind.OtherGroups,
            "A cluster holds groups that are clearly apart, but with so many features the rows do not pay for another. "
                + "Set a larger NumberOfClusters, or reduce the features first with PCA."
        );

    public static IEnumerable<MixtureWarning> AboutPrior(int[] swamped, Func<int, string> nameOf)
    {
        if (swamped.Length > 0)
        {
            yield return new(
                WarningKind.StrongPrior,
                "With a diagonal structure the prior expects one variance of every feature, "
                    + $"and that is far beyond the spread of {Text.Join(swamped.Select(nameOf))}. "
                    + "Standardise the features, or use a structure with correlations."
            );
        }
    }

    public static MixtureWarning AboutCycleLimit(int cycles) =>
        new(
            WarningKind.NotConverged,
            $"The fit had not converged after {Text.Count(cycles, "cycle")}. "
                + "Raise MaximumNumberOfIterations or OptimizationTolerance."
        );

    public static MixtureWarning AboutUnsettledUpdate(int cycles) =>
        new(WarningKind.NotConverged, $"The update had not settled after {cycles} cycles. Update again, or fit afresh.");

    private static string? Name(Mixture mixture, Func<int, bool> applies) =>
        Enumerable
            .Range(0, mixture.Count)
            .Where(applies)
            .Select(j => mixture.ClusterOf(j) + 1)
            .Distinct()
            .Order()
            .ToArray() switch
        {
            [] => null,
            [int only] => $"Cluster {only} has",
            var several => $"Clusters {Text.Join(several)} each have",
        };
}
