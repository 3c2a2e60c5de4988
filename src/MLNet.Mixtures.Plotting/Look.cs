using System.Globalization;
using System.Text;
using MLNet.Mixtures.Common;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace MLNet.Mixtures;

/// <summary>The style that all the pictures share. Series differ in shape or dash as well as in colour.</summary>
internal static class Look
{
    /// <summary>More characters of a name or level than this would crowd the data out.</summary>
    private const int LongestName = 28;

    /// <summary>
    /// Okabe and Ito's palette for colour-blind readers without its faint yellow, and then five dark or dull ones. With five
    /// shapes, sixty series differ in one or the other.
    /// </summary>
    private static readonly string[] Palette =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#555555",
        "#882255",
        "#999933",
        "#332288",
        "#8C510A",
        "#9A5CF5",
    ];

    private static readonly (MarkerShape Filled, MarkerShape Open)[] Shapes =
    [
        (MarkerShape.FilledCircle, MarkerShape.OpenCircle),
        (MarkerShape.FilledTriangleUp, MarkerShape.OpenTriangleUp),
        (MarkerShape.FilledSquare, MarkerShape.OpenSquare),
        (MarkerShape.FilledDiamond, MarkerShape.OpenDiamond),
        (MarkerShape.FilledTriangleDown, MarkerShape.OpenTriangleDown),
    ];

    private static readonly LinePattern[] Dashes =
    [
        LinePattern.Solid,
        LinePattern.Dashed,
        LinePattern.Dotted,
        LinePattern.DenselyDashed,
    ];

    /// <summary>Left to itself, a bare Linux picks a font with serifs, which is hard to read when it is small.</summary>
    private static readonly string Sans = new[] { "Segoe UI", "Helvetica Neue", "Liberation Sans", "DejaVu Sans" }.FirstOrDefault(
        name => SKFontManager.Default.FontFamilies.Contains(name)
    ) ?? Fonts.Default;

    public static Color ColorOf(int series) => Color.FromHex(Palette[series % Palette.Length]);

    public static MarkerShape ShapeOf(int series, bool isOpen = false) =>
        isOpen ? Shapes[series % Shapes.Length].Open : Shapes[series % Shapes.Length].Filled;

    public static LinePattern DashOf(int series) => Dashes[series % Dashes.Length];

    /// <summary>The user's text on one line of bounded length.</summary>
    public static string Short(string text, int longest = LongestName)
    {
        var line = new StringInfo(
            string.Concat(text.EnumerateRunes().Select(rune => Rune.IsControl(rune) ? new Rune(' ') : rune))
        );
        return line.LengthInTextElements <= longest ? line.String : $"{line.SubstringByTextElements(0, longest - 1)}…";
    }

    /// <summary>An empty plot.</summary>
    public static Plot NewPlot(string xLabel, string yLabel)
    {
        var plot = new Plot();
        plot.Font.Set(Sans);
        plot.XLabel(xLabel);
        plot.YLabel(yLabel);
        foreach (LabelStyle label in new[] { plot.Axes.Bottom.Label, plot.Axes.Left.Label })
            (label.Bold, label.FontSize, label.FontName) = (false, 14, FontFor(label.Text));
        plot.Axes.Bottom.SetNumberTicks();
        plot.Axes.Left.SetNumberTicks();
        plot.Grid.MajorLineColor = Colors.Black.WithAlpha(0.05);
        plot.Legend.ShadowColor = plot.Legend.OutlineColor = Colors.Transparent;
        return plot;
    }

    /// <summary>Puts the legend beside the data and not over it. ScottPlot draws nothing at all beside an empty one.</summary>
    public static Plot WithLegend(this Plot plot, Edge edge)
    {
        if (plot.Legend.GetItems() is [_, ..] items)
        {
            plot.ShowLegend(edge).Padding = new(edge == Edge.Bottom ? 0 : 10);
            (plot.Legend.FontName, plot.Legend.Margin) = (FontFor(string.Concat(items.Select(item => item.LabelText))), new(0));
        }

        return plot;
    }

    /// <summary>Text in a font that has its characters.</summary>
    public static ScottPlot.Plottables.Text AddText(
        this Plot plot,
        string text,
        Coordinates at,
        Color color,
        Alignment alignment = Alignment.MiddleCenter
    )
    {
        var label = plot.Add.Text(text, at);
        (label.LabelFontName, label.LabelFontSize, label.LabelFontColor, label.LabelAlignment) = (
            FontFor(text),
            12,
            color,
            alignment
        );
        return label;
    }

    /// <summary>Ticks that read as the numbers in our text do. ScottPlot's own follow the thread's culture.</summary>
    public static void SetNumberTicks(this IAxis axis, bool areWhole = false) =>
        axis.TickGenerator = new NumericAutomatic
        {
            IntegerTicksOnly = areWhole,

            // Positions are sums of steps, so the one at zero may be off by a rounding error.
            LabelFormatter = position =>
                Text.Number(Math.Abs(position) < 1e-9 * Math.Abs(axis.Max - axis.Min) ? 0 : position, digits: 12),
        };

    public static void SetTicks(this IAxis axis, IEnumerable<(double Position, string Text)> ticks)
    {
        Tick[] all = [.. ticks.Select(tick => Tick.Major(tick.Position, tick.Text))];
        (axis.TickGenerator, axis.TickLabelStyle.FontName) = (
            new NumericManual(all),
            FontFor(string.Concat(all.Select(tick => tick.Label)))
        );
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

    /// <summary>
    /// The usual font if it has all the characters, and otherwise the installed one that has the most. Skia's own search finds
    /// nothing on Linux without fontconfig.
    /// </summary>
    private static string FontFor(string text)
    {
        int Lacking(string family)
        {
            using SKTypeface? typeface = SKFontManager.Default.MatchFamily(family);
            using var font = new SKFont(typeface);
            return font.GetGlyphs(text).Count(glyph => glyph == 0);
        }

        return Ascii.IsValid(text) || Lacking(Sans) == 0
            ? Sans
            : SKFontManager.Default.FontFamilies.Order(StringComparer.Ordinal).Prepend(Sans).MinBy(Lacking)!;
    }
}
