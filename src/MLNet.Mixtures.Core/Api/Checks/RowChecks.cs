using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Models;
using static System.FormattableString;

namespace MLNet.Mixtures.Api;

/// <summary>The reasons why rows cannot be fitted at all.</summary>
internal static class RowChecks
{
    /// <summary>Beyond these, squares and their sums leave double precision.</summary>
    private const double Largest = 1e100,
        Smallest = 1e-100;

    /// <summary>Measures the features of rows that have passed <see cref="RequireRows"/>, and checks them.</summary>
    public static FeatureScales Measure(ITrainingRows rows, IReadOnlyList<string>? names)
    {
        RowSummary summary = rows.Summary;
        int[] unseen = [.. Enumerable.Range(0, summary.FeatureCount).Where(f => summary.Minimums[f] > summary.Maximums[f])];
        if (unseen.Length > 0)
        {
            throw new InvalidOperationException(
                $"Nothing is observed in {Text.Join(unseen.Select(f => Text.Feature(f, names)))}: every value is NaN. "
                    + "Drop that column, or check how it is loaded."
            );
        }

        var scales = FeatureScales.Measure(rows, summary.FeatureCount);
        if (Array.FindIndex(scales.Local, scale => scale < Smallest) is >= 0 and int tiny)
        {
            throw new InvalidOperationException(
                Invariant($"The scale of {Text.Feature(tiny, names)} is about {scales.Local[tiny]:G3}, ")
                    + "too small to square in double precision. Multiply it by a constant."
            );
        }

        return scales;
    }

    public static void RequireRows(RowSummary summary, IReadOnlyList<string>? names = null)
    {
        if (summary.Count == 0)
        {
            string[] reasons =
            [
                .. MixtureWarning.TextsOf(RowWarnings.AboutSkippedRows(summary)),
                .. summary.ZeroWeightRows > 0
                    ? [$"{Text.Count(summary.ZeroWeightRows, "row")} had weight 0."]
                    : Array.Empty<string>(),
            ];
            throw new InvalidOperationException(
                reasons.Length == 0
                    ? "There are no rows to fit: the data is empty. Check the file, query or filter that it comes from."
                    : $"There are no usable rows to fit. {string.Join(" ", reasons)} A row needs a positive, "
                        + "finite weight and no infinite feature."
            );
        }

        if (summary.TotalWeight is > Largest or < Smallest)
        {
            throw new InvalidOperationException(
                Invariant($"The weights sum to {summary.TotalWeight:G3}, which double precision cannot work with. ")
                    + "Scale them so that each counts rows."
            );
        }

        for (int f = 0; f < summary.FeatureCount; f++)
        {
            if (Math.Max(summary.Maximums[f], -summary.Minimums[f]) is > Largest and double size)
            {
                throw new InvalidOperationException(
                    Invariant($"A value of {Text.Feature(f, names)} has size {size:G3}, ")
                        + "too large to square in double precision. "
                        + "Rescale the column, or use NaN if it marks a missing value."
                );
            }
        }
    }

    public static void RequireNoLabels(RowSummary summary)
    {
        if (summary.LabelCount > 0)
        {
            throw new ArgumentException(
                "An anomaly detector learns without labels. Leave Labels unset, and leave out any rows known to be anomalies."
            );
        }
    }

    public static void RequireLabelsFit(RowSummary summary, MixtureOptions options)
    {
        int? size = options.InitialModel?.Components.Count ?? options.NumberOfClusters;
        if (summary.LabelCount > size)
        {
            throw new ArgumentException(
                $"The labels name {summary.LabelCount} components, but the model is to have {size}. "
                    + "Label j is component j, so raise NumberOfClusters or leave it unset."
            );
        }

        if (options.InitialModel?.Mixture.Zip(summary.LabelRows).Any(pair => pair is ({ Weight: 0 }, > 0)) == true)
        {
            throw new ArgumentException(
                "A component that labelled rows name has weight 0, so those rows would be impossible. "
                    + "Give it some weight in the model to start from."
            );
        }

        if (size is null && summary.UnusedLabels.Count() is int unused && unused > options.MaximumNumberOfClusters)
        {
            throw new ArgumentException(
                $"The labels name {summary.LabelCount} components, and {unused} of those have no rows. Label j is component j, "
                    + "so number the classes without gaps; or, if this is meant, set NumberOfClusters."
            );
        }
    }

    /// <summary>Checks rows that a fitted model is to go on with.</summary>
    public static void RequireFit(RowSummary rows, FittedMixture model, IReadOnlyList<string>? names)
    {
        RequireRows(rows, names);
        if (rows.FeatureCount != model.Coding.Features.Count)
        {
            throw new ArgumentException(
                $"The rows have {Text.Count(rows.FeatureCount, "feature")}, but the model has {model.Coding.Features.Count}."
            );
        }

        if (rows.LabelCount > model.NumberOfClusters)
        {
            throw new ArgumentException(
                $"The rows' labels name {rows.LabelCount} components, but the model has {model.NumberOfClusters}. "
                    + "None can be added, so leave those rows unlabelled, or fit afresh."
            );
        }
    }
}
