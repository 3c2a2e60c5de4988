using MLNet.Mixtures.Diagnostics;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>The pictures that are drawn from reports.</summary>
internal static class ReportPlots
{
    public static Plot Criterion(MixtureReport report)
    {
        Ranking ranking = report.Ranking;
        Plot plot = Look.NewPlot($"Number of {ranking.Unit}s", $"Score: adjusted {ranking.CriterionName} (lower is better)");
        foreach (var (series, structure) in report.Candidates.GroupBy(NameOf).Index())
        {
            // Candidates come best first, and those of one size may differ in their factors.
            var line = plot.Add.Scatter(
                structure
                    .DistinctBy(candidate => candidate.NumberOfClusters)
                    .OrderBy(candidate => candidate.NumberOfClusters)
                    .Select(Place)
                    .ToArray(),
                Look.ColorOf(series)
            );
            (line.MarkerShape, line.MarkerSize, line.LineWidth, line.LegendText) = (Look.ShapeOf(series), 8, 1.5f, structure.Key);
        }

        plot.Add.Marker(Place(report.Candidates[0]), MarkerShape.OpenCircle, 18, Colors.Black).LegendText = "Chosen";

        // The poorest candidates are so far above the rest that they would flatten the choice.
        double[] scores = [.. report.Candidates.Select(candidate => candidate.Score).Order()];
        double best = scores[0],
            reach = Math.Max(Math.Max(scores[scores.Length * 2 / 3], report.Candidates[0].Score) - best, 10);
        int[] sizes =
        [
            .. report
                .Candidates.Where(candidate => candidate.Score <= best + 1.2 * reach)
                .Select(candidate => candidate.NumberOfClusters),
        ];
        plot.Axes.SetLimits(Math.Max(0.5, sizes.Min() - 1), sizes.Max() + 1, best - 0.1 * reach, best + 1.2 * reach);
        plot.Axes.Bottom.SetNumberTicks(areWhole: true);
        return plot.WithLegend(Edge.Right);
    }

    public static Plot Convergence(IReadOnlyList<MixtureReport> reports, IReadOnlyList<string> names)
    {
        Plot plot = Look.NewPlot("Cycle", "Log-likelihood");
        foreach (var (series, trace) in reports.Select(report => report.LogLikelihoodTrace).Index())
        {
            plot.AddCurve(
                [.. trace.Select((_, cycle) => (double)cycle)],
                [.. trace],
                Look.ColorOf(series),
                2.5f,
                names[series],
                Look.DashOf(series)
            );
        }

        // The first cycles are usually so far below the rest that they would flatten the picture.
        int first = 1 + reports.Max(report => report.Iterations) / 100;
        double low = reports.Min(report => report.LogLikelihoodTrace[Math.Min(first, report.Iterations)]),
            high = reports.Max(report => report.LogLikelihoodTrace.Max());
        plot.Axes.AutoScale();
        if (high > low)
            plot.Axes.SetLimitsY(low - 0.1 * (high - low), high + 0.1 * (high - low));
        plot.Axes.Bottom.SetNumberTicks(areWhole: true);
        return plot.WithLegend(Edge.Right);
    }

    private static string NameOf(MixtureCandidate candidate) =>
        candidate.HasCovariance ? $"{candidate.Covariance}{(candidate.HasHeavyTails ? ", t" : "")}" : "Independent";

    private static Coordinates Place(MixtureCandidate candidate) => new(candidate.NumberOfClusters, candidate.Score);
}
