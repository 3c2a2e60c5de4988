using MathNet.Numerics.Distributions;
using MLNet.Mixtures;
using ScottPlot;

/// <summary>Two moons and a ring as a default fit clusters them, over the cluster that it would give any new row.</summary>
internal static class ShapePicture
{
    private const double Left = -1.5,
        Top = 1.75,
        Step = 0.01;

    private static readonly Color[] Palette = [Color.FromHex("#0072B2"), Color.FromHex("#D55E00"), Color.FromHex("#009E73")];
    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledSquare,
    ];

    public static Plot Draw()
    {
        var random = new Random(1);
        IEnumerable<object?[]> Arc(int count, double x, double y, double start, double turns) =>
            from _ in Enumerable.Range(0, count)
            let angle = Math.Tau * (start + turns * random.NextDouble())
            select new object?[]
            {
                Normal.Sample(random, x + Math.Cos(angle), 0.07),
                Normal.Sample(random, y + Math.Sin(angle), 0.07),
            };
        object?[][] rows = [.. Arc(300, 0, 0, 0, 0.5), .. Arc(250, 1, 0.5, 0.5, 0.5), .. Arc(500, 3.6, 0.25, 0, 1)];
        MixtureModel model = TableMixture.Fit(new TableData(["x", "y"], rows)).Model;

        var plot = new Plot();
        plot.Title($"{model.NumberOfClusters} clusters of {model.NumberOfComponents} components, with nothing given");
        plot.Axes.Title.Label.Bold = false;
        plot.HideGrid();
        foreach (var cluster in rows.GroupBy(model.Predict))
        {
            Color color = Palette[cluster.Key % Palette.Length];
            AddRegion(plot, model, cluster.Key, color);
            var points = plot.Add.ScatterPoints(
                cluster.Select(row => new Coordinates((double)row[0]!, (double)row[1]!)).ToArray(),
                color
            );
            (points.MarkerShape, points.MarkerSize) = (Markers[cluster.Key % Markers.Length], 4);
        }

        plot.Axes.Margins(0, 0);
        return plot;
    }

    private static void AddRegion(Plot plot, MixtureModel model, int cluster, Color color)
    {
        var probabilities = new double[300, 660];
        for (int y = 0; y < probabilities.GetLength(0); y++)
        {
            for (int x = 0; x < probabilities.GetLength(1); x++)
                probabilities[y, x] = model.Posteriors([Left + Step * x, Top - Step * y])[cluster];
        }

        var region = plot.Add.Heatmap(probabilities);
        region.Colormap = new ScottPlot.Colormaps.CustomInterpolated([color.WithAlpha(0), color.WithAlpha(0.15)]);
        region.Rectangle = new(Left, Left + Step * probabilities.GetLength(1), Top - Step * probabilities.GetLength(0), Top);
    }
}
