using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using static System.FormattableString;

namespace MLNet.Mixtures.Api;

/// <summary>The words for what a fit skipped in its rows, or found doubtful about them.</summary>
internal static class RowWarnings
{
    public static IEnumerable<MixtureWarning> AboutSkippedRows(RowSummary summary)
    {
        if (summary.BadWeightRows > 0)
        {
            yield return new(
                WarningKind.SkippedRows,
                $"Skipped {Text.Count(summary.BadWeightRows, "row")} with a negative or non-finite weight."
            );
        }

        if (summary.InfiniteRows > 0)
        {
            yield return new(
                WarningKind.SkippedRows,
                $"Skipped {Text.Count(summary.InfiniteRows, "row")} with an infinite feature."
            );
        }
    }

    public static IEnumerable<MixtureWarning> AboutConstants(RowSummary summary, IReadOnlyList<string>? names)
    {
        string[] constants =
        [
            .. Enumerable.Range(0, summary.FeatureCount).Where(summary.IsConstant).Select(f => Text.Feature(f, names)),
        ];
        if (constants.Length > 0)
        {
            yield return new(
                WarningKind.RedundantFeature,
                $"The training rows are constant in {Text.Join(constants)}, so they give no scale there. "
                    + "A departure is measured in the feature's own units, as if its scale were 1. "
                    + "Rescale the column if that is too loose or too strict, or drop it."
            );
        }
    }

    /// <summary>
    /// Of weights that are read as counts of rows, and do not look like that, where the criterion depends on it.
    /// </summary>
    public static IEnumerable<MixtureWarning> AboutWeights(MixtureOptions options, RowSummary summary, FeatureScales scales)
    {
        if (!options.ChoosesModel || options.WeightKind != WeightKind.Frequency)
            yield break;

        // Whole weights may well be counts, and on rows that are all rounded, as in a histogram, they should be.
        double ratio = summary.TotalWeight / summary.EffectiveCount;
        bool tooMany =
            summary.FractionalWeightRows > 0 ? ratio > 2 : ratio > 5 && !scales.Features.All(feature => feature.IsOnGrid);
        if (!tooMany && ratio > 0.1)
            yield break;
        yield return new(
            WarningKind.DoubtfulWeights,
            Invariant($"The weights of {Text.Count(summary.Count, "row")} sum to {summary.TotalWeight:G4}, ")
                + $"and the criterion counts that as the number of rows, so it may choose too {(tooMany ? "many" : "few")} clusters. "
                + Invariant(
                    $"If they are sampling weights, set WeightKind to Sampling, which counts {summary.EffectiveCount:F0} rows"
                )
                + (tooMany ? "." : "; or scale them to average 1.")
        );
    }

    /// <summary>Of features that look like flags or codes. Pixels and the like are meant to be taken as numbers.</summary>
    public static IEnumerable<MixtureWarning> AboutCategories(FeatureScales scales, Func<int, string> nameOf)
    {
        string[] names =
        [
            .. scales.Features.Index().Where(feature => feature.Item.IsCode).Select(feature => nameOf(feature.Index)),
        ];
        if (names.Length > 0 && !Intensities.Describe(scales))
        {
            yield return new(
                WarningKind.CategoriesAsNumbers,
                $"A Gaussian suits the few values of {Text.Join(names)} badly. If those are flags or categories, use "
                    + "Clustering.Trainers.Mixture, or TableMixture.Fit without ML.NET, which takes them as they are."
            );
        }
    }

    /// <param name="summary">The rows.</param>
    /// <param name="mixture">The components, in the labels' order.</param>
    /// <param name="names">What the labels stand for, if anything.</param>
    public static IEnumerable<MixtureWarning> AboutUnusedLabels(
        RowSummary summary,
        Mixture mixture,
        IReadOnlyList<string>? names
    ) =>
        from label in summary.UnusedLabels
        group names is null ? $"{label}" : $"'{names[label]}'" by mixture.ClusterWeights()[label] == 0 into kind
        select new MixtureWarning(
            WarningKind.UnusedLabel,
            $"No row has the label {Text.Join(kind)}. It keeps its name and position, "
                + (
                    kind.Key
                        ? "with weight 0, and is never predicted. "
                        : "but its cluster was fitted to unlabelled rows, which may be of any class. "
                )
                + (names is null ? "Labels count from 0." : "Check how the rows were filtered or split.")
        );

    public static IEnumerable<MixtureWarning> AboutTrimming(bool isAsked, long rows) =>
        isAsked
            ?
            [
                new(
                    WarningKind.TrimmedRows,
                    $"Trimmed {Text.Count(rows, "row")}, as TrimmedFraction asks. The report's figures are for the rest."
                ),
            ]
            : [];

    public static IEnumerable<MixtureWarning> AboutBrokenRedundancy(IEnumerable<int> features, IReadOnlyList<string>? names)
    {
        if (features.Select(f => Text.Feature(f, names)).ToArray() is [_, ..] broken)
        {
            yield return new(
                WarningKind.BrokenRedundancy,
                $"The first fit set aside {Text.Join(broken)} as redundant, and the batch no longer bears that out. "
                    + "An update learns nothing about such a feature, so these rows get a very low density. Fit afresh to use it."
            );
        }
    }
}
