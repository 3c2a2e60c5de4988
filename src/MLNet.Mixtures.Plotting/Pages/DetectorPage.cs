using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using static System.FormattableString;
using static MLNet.Mixtures.Pages.Html;

namespace MLNet.Mixtures.Pages;

/// <summary>The page of a detector: its scores, and the oddest rows with their reasons.</summary>
internal static class DetectorPage
{
    /// <summary>So many are shown even if fewer are flagged.</summary>
    private const int FewestRows = 6;

    public static IEnumerable<Html> Body(DetectorContent content)
    {
        double threshold = content.Calibration.Threshold;
        int flagged = content.Scores.Count(score => score > threshold);
        Html Card(OddRow row) =>
            Tag(
                "article",
                Tag("h3", Invariant($"Row {row.Position + 1}{(row.Score > threshold ? "" : ", not flagged")}")),
                Tag("p class=\"note\"", $"Score {ScoreText(row.Score)}, tail {TailText(row.Tail)}"),
                List(AnomalyReason.Leading(row.Reasons).Select(reason => $"{reason}"))
            );
        return
        [
            Tag(
                "p",
                $"Flagged: {flagged} of {Text.Count(content.Scores.Count, "row")}, or {Text.Percent((double)flagged / content.Scores.Count)}."
            ),
            List(MixtureWarning.LinesOf(content.Calibration.Warnings), "ul class=\"doubts\""),
            Section(
                "Scores",
                Tag(
                    "div class=\"pair\"",
                    content.Scores.Exists(double.IsFinite)
                        ? Figure(
                            ScorePlot.Draw(content.Scores, threshold),
                            "0 is the median training row, and higher is odder. Counts are on a log scale."
                        )
                        : "",
                    List(content.Summary, "ul class=\"plain\"")
                )
            ),
            Section(
                "The oddest rows",
                Tag("div class=\"cards\"", content.Oddest.Take(Math.Max(flagged, FewestRows)).Select(Card)),
                Tag(
                    "p class=\"note\"",
                    "Rows count from 1. The tail is the share of rows like the training rows that score at least as high. "
                        + "What is expected of a feature takes the rest of its row as given."
                )
            ),
        ];
    }

    private static string ScoreText(double score) => double.IsFinite(score) ? Invariant($"{score:F2}") : "∞";

    private static string TailText(double tail) => tail < 1e-6 ? "under one in a million" : Text.Number(tail, digits: 2);
}
