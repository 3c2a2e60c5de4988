using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>The style that all the pictures share. Series differ in shape or dash as well as in colour.</summary>
internal static class Look
{
    /// <summary>More series than this are not listed in a legend.</summary>
    public const int LongestLegend = 14;

    /// <summary>Okabe and Ito's palette for colour-blind readers, without its yellow, which is faint on white.</summary>
    private static readonly string[] Palette = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555"];

    private static readonly MarkerShape[] Shapes =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledSquare,
        MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleDown,
    ];

    private static readonly LinePattern[] Dashes =
    [
        LinePattern.Solid,
        LinePattern.Dashed,
        LinePattern.Dotted,
        LinePattern.DenselyDashed,
    ];

    public static Color ColorOf(int series) => Color.FromHex(Palette[series % Palette.Length]);

    public static MarkerShape ShapeOf(int series) => Shapes[series % Shapes.Length];

    public static LinePattern DashOf(int series) => Dashes[series % Dashes.Length];

    public static string ClusterName(int component, int count) => count <= LongestLegend ? $"Cluster {component + 1}" : "";

    /// <summary>An empty plot whose legend lies beside the data and not over it.</summary>
    public static Plot NewPlot(string xLabel, string yLabel)
    {
        var plot = new Plot();
        plot.XLabel(xLabel);
        plot.YLabel(yLabel);
        plot.Axes.Bottom.Label.Bold = plot.Axes.Left.Label.Bold = false;
        plot.Grid.MajorLineColor = Colors.Black.WithAlpha(0.05);
        plot.ShowLegend(Edge.Right);
        plot.Legend.ShadowColor = plot.Legend.OutlineColor = Colors.Transparent;
        return plot;
    }

    public static void AddCurve(
        this Plot plot,
        double[] xs,
        double[] ys,
        Color color,
        float width,
        string legend = "",
        LinePattern? dash = null
    )
    {
        var curve = plot.Add.ScatterLine(xs, ys, color);
        (curve.LineWidth, curve.LegendText, curve.LinePattern) = (width, legend, dash ?? LinePattern.Solid);
    }
}
