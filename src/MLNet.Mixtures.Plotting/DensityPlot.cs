using MLNet.Mixtures.Common;
using MLNet.Mixtures.Models;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>One feature's rows beside what each cluster expects of it. Neither a spike nor a far row sets the scale.</summary>
internal static class DensityPlot
{
    /// <summary>The axis ends where rows lie further beyond all but this share at either end than the rest span.</summary>
    private const double Tail = 0.01;

    /// <summary>Up to three bins that are this many times as high as all the others are cut off.</summary>
    private const double Spike = 3;

    /// <summary>Curves have so many points in each bin.</summary>
    private const int PointsPerBin = 8;

    private static readonly Color Grey = Color.FromHex("#D0D0D0");

    public static Plot Draw(FittedMixture model, int feature, IEnumerable<(double Value, double Weight)> rows)
    {
        var (marginal, axis) = (
            new Marginal(model.Coding, model.Mixture, feature),
            new FeatureAxis(model.Coding.Features[feature])
        );
        (double Value, double Weight)[] placed =
        [
            .. rows.Select(row => row with { Value = axis.Place(row.Value) }).Where(row => double.IsFinite(row.Value)).Order(),
        ];
        if (placed is [])
            throw new ArgumentException("No row has a finite value to draw.", nameof(rows));

        Plot plot = axis.HasLevels ? OfLevels(model, marginal, axis, placed) : OfNumber(model, marginal, axis, placed);
        axis.SetTicks(plot.Axes.Bottom);
        return plot.WithLegend(axis.HasLevels && model.NumberOfClusters > 3 ? Edge.Right : Edge.Bottom);
    }

    /// <summary>For each level, a bar of the rows and one that the clusters stack up to.</summary>
    private static Plot OfLevels(FittedMixture model, Marginal marginal, FeatureAxis axis, (double Value, double Weight)[] rows)
    {
        Plot plot = Look.NewPlot(axis.Label, "Share of the rows");
        double total = rows.Sum(row => row.Weight);
        Histogram.AddBars(
            plot,
            rows.GroupBy(row => row.Value).Select(same => (same.Key - 0.3, 0.0, same.Sum(row => row.Weight) / total)),
            0.2,
            Grey,
            "Rows"
        );
        double[][] shares = marginal.Shares();
        var tops = new double[shares[0].Length];
        foreach (var (j, own) in shares.Index())
        {
            Histogram.AddBars(
                plot,
                own.Select((share, level) => (level + 0.1, tops[level], tops[level] += share)),
                0.6,
                Look.ColorOf(j),
                j < 16 ? Look.Short(model.Captions.Cluster(j)) : ""
            );
        }

        plot.Axes.Margins(0.03, 0.03, 0, 0.05);
        return plot;
    }

    private static Plot OfNumber(FittedMixture model, Marginal marginal, FeatureAxis axis, (double Value, double Weight)[] rows)
    {
        var (shown, total) = (WithoutFarRows(rows), rows.Sum(row => row.Weight));
        Plot plot = Look.NewPlot(axis.Label, "Density");
        var histogram = Histogram.Of([.. shown.Select(row => row.Value)], [.. shown.Select(row => row.Weight)]);
        double[] bars = [.. histogram.Weights.Select(weight => weight / (histogram.Width * total))];
        string legend =
            shown.Length == rows.Length ? "Rows" : $"Rows ({rows.Length - shown.Length} of {rows.Length} beyond the axis)";
        Histogram.AddBars(
            plot,
            bars.Select((height, bin) => (histogram.Middle(bin), 0.0, height)),
            histogram.Width,
            Grey,
            legend
        );

        // Each point has the mass of its own cell, so that a point mass or a narrow component cannot fall between two.
        double cell = histogram.Width / PointsPerBin;
        double[] xs =
        [
            .. Enumerable
                .Range(-2 * PointsPerBin, (bars.Length + 4) * PointsPerBin)
                .Select(point => histogram.Start + (point + 0.5) * cell),
        ];
        double[] CurveOf(int cluster) =>
            [
                .. xs.Select(x =>
                    marginal
                        .TermsIn(cluster)
                        .Sum(term =>
                            term.Weight * (term.ShareUpTo(axis.RawAt(x + cell / 2)) - term.ShareUpTo(axis.RawAt(x - cell / 2)))
                        ) / cell
                ),
            ];
        double[][] curves = [.. Enumerable.Range(0, model.NumberOfClusters).Select(CurveOf)];
        double[] sum = [.. xs.Select((_, point) => curves.Sum(curve => curve[point]))];
        plot.AddCurve(xs, sum, Colors.Black, 2.5f, "Mixture");
        foreach (var (j, curve) in curves.Index())
            plot.AddCurve(xs, curve, Look.ColorOf(j), 2, dash: Look.DashOf(j));

        double top = Ceiling(bars, sum);
        plot.Axes.SetLimits(xs[0], xs[^1], 0, top);
        foreach (var (bin, height) in bars.Index().Where(bar => bar.Item > top))
        {
            plot.AddText(
                $"↑ {Text.Percent(height * histogram.Width)} of rows",
                new(histogram.Middle(bin), top),
                Colors.Black,
                bin < bars.Length / 2 ? Alignment.UpperLeft : Alignment.UpperRight
            ).OffsetX = bin < bars.Length / 2 ? 6 : -6;
        }

        var labeller = new Labeller(plot, model);
        foreach (var (j, curve) in curves.Index().Where(curve => curve.Item.Max() > 1e-3 * top))
        {
            Coordinates[] high =
            [
                .. xs.Zip(curve, (x, y) => new Coordinates(x, Math.Min(y, 0.85 * top)))
                    .OrderByDescending(point => point.Y)
                    .Take(PointsPerBin),
            ];
            labeller.Add(
                j,
                Enumerable
                    .Range(0, 4)
                    .SelectMany(line => high.Select(point => point with { Y = point.Y + (line + 0.6) * labeller.Height }))
            );
        }

        return plot;
    }

    /// <summary>Where nearly all rows have one value, the others are all that there is to see.</summary>
    private static (double Value, double Weight)[] WithoutFarRows((double Value, double Weight)[] sorted)
    {
        int tail = Math.Min((int)Math.Ceiling(Tail * sorted.Length), (sorted.Length - 1) / 10);
        var (low, high) = (sorted[tail].Value, sorted[^(1 + tail)].Value);
        return high > low ? Array.FindAll(sorted, row => row.Value >= 2 * low - high && row.Value <= 2 * high - low) : sorted;
    }

    /// <summary>Room for every bar that is no spike, and for the curve unless it is far above those.</summary>
    private static double Ceiling(double[] bars, double[] curve)
    {
        double[] falling = [.. bars.Where(height => height > 0).OrderDescending()];
        int spikes = Enumerable
            .Range(1, 3)
            .LastOrDefault(count => count + 3 <= falling.Length && falling[count - 1] > Spike * falling[count]);
        return 1.2 * curve.Where(height => height < 1.5 * falling[spikes]).Append(falling[spikes]).Max();
    }
}
