using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Models;
using static System.FormattableString;
using static MLNet.Mixtures.Pages.Html;

namespace MLNet.Mixtures.Pages;

/// <summary>The page of a clustering: what to doubt, the clusters, pictures, the features and the choice of model.</summary>
internal sealed class ClusterPage(ClusterContent content, MixtureBootstrap? bootstrap)
{
    /// <summary>More would not be readable at the size that it is shown.</summary>
    private const int MostClusters = 60,
        MostTraits = 4,
        MostFeatures = 12,
        MostCandidates = 8;

    /// <summary>The eigenproblem of more features than this would take longer than all the rest of the page.</summary>
    private const int MostProjected = 1024;

    private readonly FittedMixture _model = content.Model;
    private readonly MixtureReport _report = content.Report;
    private readonly MixtureProfile _profile = new(content.Model);

    public IEnumerable<Html> Body() =>
        [
            Tag("p", $"{_report.Heading()}."),
            List(
                [.. _report.Doubts(), .. _report.AboutUnits(), .. MixtureWarning.LinesOf(bootstrap?.WarningDetails ?? [])],
                "ul class=\"doubts\""
            ),
            Section(
                "Clusters",
                Tag("div class=\"cards\"", _profile.Clusters.Take(MostClusters).Select(Card)),
                List(ClusterNotes(), "ul class=\"plain note\"")
            ),
            Section("Pictures", Tag("div class=\"pair\"", Pictures())),
            Section("Features", Features().ToArray() is [_, ..] parts ? Tag("div class=\"pair\"", parts) : ""),
            Section("Choice of model", Choice()),
        ];

    private Html Card(ClusterProfile cluster, int position) =>
        Tag(
            "article",
            Tag("h3", $"{cluster.Name}: {cluster.Size}"),
            Bar(cluster.Weight, Look.ColorOf(position)),
            bootstrap?.Clusters[position] is { } estimate
                ? Tag("p class=\"note\"", $"Share {estimate.WeightRange}{estimate.StabilityText}")
                : "",
            List(cluster.Leading(MostTraits))
        );

    private IEnumerable<string> ClusterNotes()
    {
        if (_profile.Clusters.Count > MostClusters)
            yield return $"These are the first {MostClusters} of {_profile.Clusters.Count} clusters.";
        yield return $"Numbers are the model's medians, and ranges hold {Text.Percent(Contrast.Coverage)} of the rows. "
            + "Others are the other clusters together.";
        if (bootstrap is null)
            yield break;

        yield return $"Shares have {Text.Percent(bootstrap.Confidence)} intervals, from {bootstrap.NumberOfResamples} resamples.";
        foreach (string line in bootstrap.AboutSearches())
            yield return line;
    }

    /// <summary>Rows to show need not have every feature, so pictures go to the leading ones that they have.</summary>
    private IEnumerable<Html> Pictures()
    {
        bool Has(double[] row, int feature) =>
            double.IsFinite(new FeatureAxis(_model.Coding.Features[feature]).Place(row[feature]));
        FeatureSeparation[] leading =
        [
            .. _profile.Features.Where(feature => content.Rows.Any(row => Has(row.Values, feature.Position))).Take(MostFeatures),
        ];
        IEnumerable<double[]> rows = content.Rows.Select(row => row.Values);
        string drawn =
            content.Rows.Length < content.RowCount ? $"{content.Rows.Length} of the {content.RowCount} rows" : "The rows";

        // Numbers show more of a cluster than levels do.
        if (
            leading.OrderBy(feature => _model.Coding.Features[feature.Position] is not NumberCoding).ToArray()
                is [var x, var y, ..]
            && rows.Any(row => Has(row, x.Position) && Has(row, y.Position))
        )
        {
            yield return Figure(
                ClusterPlot.Draw(_model, rows, new FeatureView(_model.Coding, x.Position, y.Position)),
                $"{drawn} by {x.Feature} and {y.Feature}."
            );
        }

        yield return Figure(ProfilePlot.Draw(_profile), "Typical values. The darker, the more one sets its cluster apart.");
        if (_model.Coding.JointCount is > 2 and <= MostProjected && leading is not [])
        {
            yield return Figure(
                ClusterPlot.Draw(_model, rows, new PrincipalView(_model)),
                $"{drawn} on the first two principal components of the continuous features."
            );
        }

        foreach (FeatureSeparation feature in leading.Take(2))
        {
            yield return Figure(
                DensityPlot.Draw(
                    _model,
                    feature.Position,
                    content.Rows.Select(row => (row.Values[feature.Position], row.Weight))
                ),
                $"{feature.Feature} in the rows and in the model."
            );
        }

        if (_model.Mixture.Count is > 2 and <= 2 * MostClusters)
        {
            yield return Figure(
                HierarchyPlot.Draw(_model),
                "The order in which clusters would join, with the least distinct first."
            );
        }
    }

    private IEnumerable<Html> Features()
    {
        if (_profile.Clusters.Count > 1)
        {
            string best =
                _profile.Features.Count > MostFeatures ? $" These are the best {MostFeatures} of {_profile.Features.Count}." : "";
            Html[] Line(FeatureSeparation feature) =>
                [feature.Feature, Tag("span", Text.Percent(feature.Separation)), Bar(feature.Separation, ScottPlot.Colors.Gray)];
            yield return Tag(
                "div",
                Table(["Feature", "Separation", ""], _profile.Features.Take(MostFeatures).Select(Line)),
                Tag(
                    "p class=\"note\"",
                    $"Separation is the share of the doubt about a row's cluster that the feature removes by itself.{best}"
                )
            );
        }

        if (!_model.IsPlain)
            yield return List(_report.FeatureLines(), "ul class=\"plain\"");
    }

    private IEnumerable<Html> Choice()
    {
        yield return List(_report.Figures(), "ul class=\"plain\"");
        if (_report.Candidates.Count < 2)
            yield break;

        Html table = Table(
            [_report.Ranking.Unit == "cluster" ? "Clusters" : "Components", "Structure", "Score", "Plain BIC"],
            _report
                .Candidates.Take(MostCandidates)
                .Select(candidate =>
                    new[]
                    {
                        $"{candidate.NumberOfClusters}",
                        candidate.Description,
                        Tag("span", Invariant($"{candidate.Score:F1}")),
                        Tag("span", Invariant($"{candidate.Bic:F1}")),
                    }
                )
        );
        Html notes = List(
            [
                $"The first was chosen from {_report.Candidates.Count} candidates. {_report.Ranking.Method}",
                .. _report.Ranking.AboutOrder(),
            ],
            "ul class=\"plain note\""
        );
        yield return Tag(
            "div class=\"pair\"",
            Tag("div", table, notes),
            Figure(ReportPlots.Criterion(_report), "The candidates that the search tried. The poorest lie off the top.")
        );
    }
}
