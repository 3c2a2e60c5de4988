using MLNet.Mixtures.Common;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>Anomaly scores beside their threshold.</summary>
internal static class ScorePlot
{
    /// <summary>On the log scale of counts, bars start here, so that a count of one has some height.</summary>
    private const double LogBase = -0.3;

    public static Plot Draw(IEnumerable<double> rows, double threshold)
    {
        double[] scores = [.. rows.Order()],
            values = Array.FindAll(scores, double.IsFinite);
        if (values is [])
            throw new ArgumentException("No row has a finite value to draw.", nameof(rows));

        Plot plot = Look.NewPlot("Anomaly score", "Rows");
        var histogram = Histogram.Of(values, Array.ConvertAll(values, _ => 1.0), edge: threshold);
        var bars = histogram
            .Weights.Select((count, bin) => (Position: histogram.Middle(bin), LogBase, Top: Math.Log10(count)))
            .Where(bar => bar.Top >= 0)
            .ToLookup(bar => values[0] > threshold || (values[^1] > threshold && bar.Position > threshold));
        int flagged = scores.Count(score => score > threshold);

        Histogram.AddBars(plot, bars[false], histogram.Width, Look.ColorOf(0), $"Normal ({scores.Length - flagged})");
        Histogram.AddBars(plot, bars[true], histogram.Width, Look.ColorOf(1), $"Flagged ({flagged})");
        plot.Add.VerticalLine(threshold, 2, Colors.Black, LinePattern.Dashed).LegendText = "Threshold";
        plot.Axes.Left.SetTicks(
            from step in Enumerable.Range(0, 20)
            let count = Math.Pow(10, step / 2) * (step % 2 == 0 ? 1 : 3)
            select (Math.Log10(count), Text.Number(count))
        );
        plot.Axes.Margins(0.03, 0.03, 0, 0.05);
        return plot.WithLegend(Edge.Bottom);
    }
}
