using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>Bins of equal width that include their upper edges.</summary>
/// <param name="Start">The lower edge of the first.</param>
/// <param name="Width">That of each.</param>
/// <param name="Weights">What each holds.</param>
internal sealed record Histogram(double Start, double Width, double[] Weights)
{
    /// <param name="values">At least one, in rising order.</param>
    /// <param name="weights">Theirs.</param>
    /// <param name="edge">If it is given, one of the edges falls on it.</param>
    public static Histogram Of(double[] values, double[] weights, double? edge = null)
    {
        var (least, most, bins) = (values[0], values[^1], Math.Clamp((int)(1.5 * Math.Sqrt(values.Length)), 5, 80));
        double width = most > least ? (most - least) / bins : Math.Max(1, 1e-6 * Math.Abs(most)),
            step = values.Zip(values.Skip(1), (one, next) => next - one).Where(gap => gap > 0).DefaultIfEmpty(width).Min();

        // Rounded values would fill bins unevenly, unless each bin holds as many of their steps.
        bool isRounded = edge is null && width < 20 * step;
        width = isRounded ? Math.Max(Math.Round(width / step) * step, Math.Min(step, 2 * width)) : width;
        double start =
            edge is { } at && at > least && at < most
                ? at - (Math.Floor((at - least) / width) + 1) * width
                : least - Math.Min(width, isRounded ? step : width) / 2;
        var sums = new double[(int)Math.Ceiling((most - start) / width)];
        foreach (var (value, weight) in values.Zip(weights))
            sums[Math.Clamp((int)Math.Ceiling((value - start) / width) - 1, 0, sums.Length - 1)] += weight;
        return new(start, width, sums);
    }

    public static void AddBars(
        Plot plot,
        IEnumerable<(double Position, double Bottom, double Top)> bars,
        double width,
        Color color,
        string legend = ""
    )
    {
        Bar[] all =
        [
            .. bars.Select(bar => new Bar
            {
                Position = bar.Position,
                Value = bar.Top,
                ValueBase = bar.Bottom,
                Size = width,
                FillColor = color,
                LineColor = Colors.White,
            }),
        ];
        if (all.Length > 0)
            plot.Add.Bars(all).LegendText = legend;
    }

    public double Middle(int bin) => Start + (bin + 0.5) * Width;
}
