using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>The words for everything that a fit skipped, repaired or left in doubt.</summary>
internal static class FitWarnings
{
    public static IEnumerable<string> AboutSkippedRows(RowSummary summary)
    {
        if (summary.BadWeightRows > 0)
            yield return $"Skipped {Text.Count(summary.BadWeightRows, "row")} with a negative or non-finite weight.";
        if (summary.InfiniteRows > 0)
            yield return $"Skipped {Text.Count(summary.InfiniteRows, "row")} with an infinite feature.";
    }

    public static IEnumerable<string> AboutTooFewClusters(MixtureOptions options, int components)
    {
        if (options.NumberOfClusters is { } wanted && components < wanted)
        {
            yield return $"{wanted} clusters were asked for, but the rows support only {components}, "
                + $"so the model has {Text.Count(components, "component")}.";
        }
    }

    public static IEnumerable<string> AboutSize(MixtureOptions options, RowSummary summary, int components)
    {
        foreach (string warning in AboutTooFewClusters(options, components))
            yield return warning;
        if (options.NumberOfClusters is null && summary.LabelCount == 0 && components == options.MaximumNumberOfClusters)
        {
            yield return $"The search chose the largest size allowed, {Text.Count(components, "cluster")}. "
                + "Raise MaximumNumberOfClusters to see whether more fit better.";
        }

        if ((options.NumberOfClusters is null || options.Covariance is null) && summary.TotalWeight < 0.1 * summary.Count)
        {
            yield return Invariant($"The weights of {Text.Count(summary.Count, "row")} sum to only {summary.TotalWeight:G4}, ")
                + "and the criterion counts that as the number of rows. "
                + "Unless they are meant as fractions of a row, scale them to average 1.";
        }
    }

    public static IEnumerable<string> AboutStart(Mixture start)
    {
        for (int j = 0; j < start.Count; j++)
        {
            if (Enumerable.Range(0, j).FirstOrDefault(other => start[other].HasDensityOf(start[j]), -1) is >= 0 and int twin)
            {
                yield return $"Components {twin} and {j} of InitialModel are identical, and EM cannot tell them apart. "
                    + "Start them at different means.";
            }
        }
    }

    public static IEnumerable<string> AboutComponents(Mixture mixture)
    {
        if (Name(mixture, component => component.Weight == 0) is { } empty)
        {
            yield return $"{empty} zero weight: no row belongs there. "
                + "A component that starts with weight 0, or far from every row, stays so. "
                + "Start it nearer the rows, or leave it out.";
        }

        if (Name(mixture, component => component.Weight > 0 && component.Covariance.FlooredDirections > 0) is { } floored)
        {
            yield return $"{floored} a covariance that rests on the floor: "
                + "in some direction the rows there vary less than Regularization allows. "
                + "Look for repeated values, or use fewer clusters or a simpler structure.";
        }
    }

    /// <summary>
    /// A shared covariance hides that a component's rows are all the same, so it is looked for in the statistics.
    /// </summary>
    public static IEnumerable<string> AboutRepeatedRows(Statistics statistics, UpdateRule rule, double totalWeight, int[] order)
    {
        Moments?[] moments = UpdateRule.MomentsOf(statistics, totalWeight);
        foreach (var (position, j) in order.Index())
        {
            if (
                moments[j] is { } own
                && statistics.Mixture[j].Covariance.FlooredDirections == 0
                && rule.Covariances.Floor.Covers(own.Spread)
            )
            {
                yield return $"Component {position} holds a single point, perhaps repeated. Its spread is borrowed from the others; "
                    + "its own would rest on the floor.";
            }
        }
    }

    public static string AboutCycleLimit(int cycles) =>
        $"The fit had not converged after {Text.Count(cycles, "cycle")}. "
        + "Raise MaximumNumberOfIterations or OptimizationTolerance.";

    private static string? Name(Mixture mixture, Func<Component, bool> applies) =>
        Enumerable.Range(0, mixture.Count).Where(j => applies(mixture[j])).ToArray() switch
        {
            [] => null,
            [int only] => $"Component {only} has",
            var several => $"Components {Text.Join(several)} each have",
        };
}
