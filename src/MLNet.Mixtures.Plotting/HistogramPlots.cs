using System.Globalization;
using MathNet.Numerics.Distributions;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace MLNet.Mixtures;

/// <summary>The pictures that are histograms.</summary>
internal static class HistogramPlots
{
    /// <summary>On the log scale of counts, bars start here, so that a count of one has some height.</summary>
    private const double LogBase = -0.3;

    public static Plot Density(GaussianMixtureModel marginal, IEnumerable<double> rows, string name)
    {
        Plot plot = Look.NewPlot(name, "Density");
        double[] values = Finite(rows);
        var (start, width, counts) = Bin(values, edge: null);
        AddBars(
            plot,
            counts.Select((count, bin) => (start + (bin + 0.5) * width, count / (width * values.Length))),
            width,
            0,
            Color.FromHex("#D0D0D0"),
            "Rows"
        );

        double[] xs = MathNet.Numerics.Generate.LinearSpaced(600, start - 2 * width, start + (counts.Length + 2) * width);
        plot.AddCurve(xs, [.. xs.Select(x => Math.Exp(marginal.LogDensity([x])))], Colors.Black, 3, "Mixture");
        foreach (var (j, component) in marginal.Components.Index())
        {
            var normal = Normal.WithMeanVariance(component.Mean[0], component.Covariance[0, 0]);
            plot.AddCurve(
                xs,
                [.. xs.Select(x => component.Weight * normal.Density(x))],
                Look.ColorOf(j),
                2,
                Look.ClusterName(j, marginal.Components.Count),
                Look.DashOf(j)
            );
        }

        plot.Axes.Margins(0, 0, 0, 0.05);
        return plot;
    }

    public static Plot Scores(IEnumerable<double> scores, double threshold)
    {
        Plot plot = Look.NewPlot("Anomaly score", "Rows");
        double[] values = Finite(scores);
        var (start, width, counts) = Bin(values, edge: threshold);
        var bars = counts
            .Select((count, bin) => (Position: start + (bin + 0.5) * width, Height: Math.Log10(count)))
            .Where(bar => bar.Height >= 0)
            .ToArray();
        int flagged = values.Count(score => score > threshold);

        AddBars(
            plot,
            bars.Where(bar => bar.Position < threshold),
            width,
            LogBase,
            Look.ColorOf(0),
            $"Normal ({values.Length - flagged})"
        );
        AddBars(plot, bars.Where(bar => bar.Position > threshold), width, LogBase, Look.ColorOf(1), $"Flagged ({flagged})");
        plot.Add.VerticalLine(threshold, 2, Colors.Black, LinePattern.Dashed).LegendText = "Threshold";

        double[] ticks = [.. Enumerable.Range(0, 20).Select(step => Math.Pow(10, step / 2) * (step % 2 == 0 ? 1 : 3))];
        plot.Axes.Left.TickGenerator = new NumericManual(
            Array.ConvertAll(ticks, Math.Log10),
            Array.ConvertAll(ticks, tick => tick.ToString("N0", CultureInfo.InvariantCulture))
        );
        plot.Axes.Margins(0.03, 0.03, 0, 0.05);
        return plot;
    }

    private static double[] Finite(IEnumerable<double> rows) =>
        rows.Where(double.IsFinite).ToArray() is [_, ..] values
            ? values
            : throw new ArgumentException("No row has a finite value to draw.", nameof(rows));

    /// <summary>
    /// Bins of equal width that include their upper edges. If <paramref name="edge"/> is given, one of the edges falls
    /// on it.
    /// </summary>
    private static (double Start, double Width, int[] Counts) Bin(double[] values, double? edge)
    {
        var (least, most, bins) = (values.Min(), values.Max(), Math.Clamp((int)(1.5 * Math.Sqrt(values.Length)), 5, 80));
        double width = most > least ? (most - least) / bins : 1;
        double start =
            edge is { } at && at > least && at < most ? at - (Math.Floor((at - least) / width) + 1) * width : least - width / 2;
        var counts = new int[bins + 2];
        foreach (double value in values)
            counts[Math.Clamp((int)Math.Ceiling((value - start) / width) - 1, 0, bins + 1)]++;
        return (start, width, counts);
    }

    private static void AddBars(
        Plot plot,
        IEnumerable<(double Position, double Height)> bars,
        double width,
        double bottom,
        Color color,
        string legend
    )
    {
        Bar[] all =
        [
            .. bars.Select(bar => new Bar
            {
                Position = bar.Position,
                Value = bar.Height,
                ValueBase = bottom,
                Size = width,
                FillColor = color,
                LineColor = Colors.White,
            }),
        ];
        if (all.Length > 0)
            plot.Add.Bars(all).LegendText = legend;
    }
}
