using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>A grid with each cluster's typical value of the features that best separate them, shaded by how it stands out.</summary>
internal static class ProfilePlot
{
    /// <summary>More would not be readable at the size that it is shown.</summary>
    private const int MostFeatures = 12,
        MostClusters = 12;

    private static readonly (string Legend, Color Color)[] Shades =
    [
        ("High", Color.FromHex("#E8833A")),
        ("Low", Color.FromHex("#4A9FD8")),
        ("Distinct", Color.FromHex("#62B58F")),
    ];

    public static Plot Draw(MixtureProfile profile)
    {
        FeatureSeparation[] features = [.. profile.Features.Take(MostFeatures)];
        ClusterProfile[] clusters = [.. profile.Clusters.Take(MostClusters)];
        Plot plot = Look.NewPlot(
            clusters.Length < profile.Clusters.Count
                ? $"Cluster (the first {MostClusters} of {profile.Clusters.Count})"
                : "Cluster",
            ""
        );
        plot.HideGrid();
        foreach (var (column, cluster) in clusters.Index())
        {
            foreach (var (row, feature) in features.Index())
            {
                if (cluster.Traits.FirstOrDefault(trait => trait.Position == feature.Position) is not { } trait)
                    continue;

                var cell = plot.Add.Rectangle(column - 0.5, column + 0.5, -row - 0.5, -row + 0.5);
                (cell.FillColor, cell.LineColor) = (ShadeOf(trait), Colors.White);
                plot.AddText(
                    Look.Short(trait.TypicalText, Math.Max(trait.Typical is double ? 9 : 5, 48 / clusters.Length)),
                    new(column, -row),
                    Colors.Black
                ).LabelFontSize = clusters.Length > 8 ? 9 : 12;
            }
        }

        plot.Axes.Bottom.SetTicks(clusters.Select((cluster, column) => ((double)column, $"{cluster.Number}")));
        plot.Axes.Left.SetTicks(features.Select((feature, row) => ((double)-row, Look.Short(feature.Feature, 20))));
        plot.Axes.SetLimits(-0.5, clusters.Length - 0.5, 0.5 - features.Length, 0.5);
        plot.Legend.ManualItems.AddRange(
            Shades.Select(shade => new LegendItem { LabelText = shade.Legend, FillColor = shade.Color })
        );
        return plot.WithLegend(Edge.Bottom);
    }

    private static Color ShadeOf(ClusterTrait trait) =>
        trait.Kind == TraitKind.Ordinary
            ? Colors.White
            : Shades[
                trait.Kind == TraitKind.High ? 0
                : trait.Kind == TraitKind.Low ? 1
                : 2
            ]
                .Color.WithAlpha(trait.Strength * trait.Strength);
}
