using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MathNet.Numerics.Statistics;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Models;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>Rows and components on a plane. From the bottom up: halos of doubt, rows, ellipses and names.</summary>
internal static class ClusterPlot
{
    /// <summary>More points than this only hide each other, and make a slow PNG and a huge SVG.</summary>
    private const int MostPoints = 12_000;

    /// <summary>A row has a halo when its most probable cluster has less than this probability.</summary>
    private const double Certain = 0.8;

    /// <summary>With more components than this, their outer ellipses would be a tangle.</summary>
    private const int MostOuterEllipses = 6;

    /// <summary>Fewer rows than this are examples set among the ellipses, and not a sample that spans them.</summary>
    private const int FewestForLimits = 20;

    public static Plot Draw(FittedMixture model, IEnumerable<double[]> rows, IPlaneView view)
    {
        Plot plot = Look.NewPlot(view.Labels.X, view.Labels.Y);
        List<Mark>[] clusters = SampleByCluster(model, rows, view);
        Mark[] all = [.. clusters.SelectMany(cluster => cluster)];
        float size = all.Length > 2000 ? 3 : 6;
        plot.AddMarks(
            all.Where(mark => mark.IsDoubtful),
            Color.FromHex("#F3E096"),
            MarkerShape.FilledCircle,
            2 * size + 1,
            "Under 80% sure"
        );
        foreach (var (j, cluster) in clusters.Index())
        {
            plot.AddMarks(cluster.Where(mark => !mark.IsFilledIn), Look.ColorOf(j).WithAlpha(0.75), Look.ShapeOf(j), size);
            plot.AddMarks(
                cluster.Where(mark => mark.IsFilledIn),
                Look.ColorOf(j).WithAlpha(0.6),
                Look.ShapeOf(j, isOpen: true),
                size + 1
            );
        }

        if (all.Any(mark => mark.IsFilledIn))
        {
            plot.Legend.ManualItems.Add(
                new()
                {
                    LabelText = "Filled in, not observed",
                    MarkerShape = MarkerShape.OpenCircle,
                    MarkerSize = 7,
                    MarkerLineWidth = 1,
                    MarkerColor = Colors.DimGray,
                }
            );
        }

        // Where there are rows enough to set the limits, one wide component must not shrink them to a dot.
        plot.Axes.Margins(0.1, 0.14);
        AxisLimits ofRows = plot.Axes.GetLimits();
        AddEllipses(plot, model, view);
        plot.Axes.AutoScale();
        plot.Axes.SetLimits(all.Length >= FewestForLimits ? ofRows : plot.Axes.GetLimits());
        view.SetTicks(plot);
        var labeller = new Labeller(plot, model);
        foreach (var (j, cluster) in clusters.Index().Where(cluster => cluster.Item.Count > 0))
            labeller.Add(j, PlacesToName(cluster, plot.Axes.GetLimits(), labeller.Height));
        return plot.WithLegend(Edge.Bottom);
    }

    /// <summary>
    /// A reservoir for each cluster, so that a rare one is drawn whole however many rows there are. Empty and infinite
    /// rows have no place.
    /// </summary>
    private static List<Mark>[] SampleByCluster(FittedMixture model, IEnumerable<double[]> rows, IPlaneView view)
    {
        List<Mark>[] kept = [.. model.Weights.Select(_ => new List<Mark>())];
        var (seen, random, room, scorer) = (
            new long[kept.Length],
            new Random(0),
            Math.Max(1, MostPoints / kept.Length),
            new TableScorer(model)
        );
        foreach (double[] row in rows)
        {
            row.CopyTo(scorer.Row, 0);
            scorer.Score();
            if (scorer.Best < 0 || Array.TrueForAll(row, double.IsNaN))
                continue;

            List<Mark> own = kept[scorer.Best];
            long slot = ++seen[scorer.Best] <= room ? own.Count : random.NextInt64(seen[scorer.Best]);
            if (slot >= room || MarkOf(scorer, model.Coding, view, random) is not { } mark)
                continue;
            if (slot < own.Count)
                own[(int)slot] = mark;
            else
                own.Add(mark);
        }

        return kept;
    }

    private static Mark? MarkOf(TableScorer scored, TableCoding coding, IPlaneView view, Random jitter)
    {
        double[] row = [.. scored.Row];
        int[] missing = [.. view.Features.Where(f => double.IsNaN(row[f]) && coding.Features[f] is NumberCoding)];
        Array.ForEach(missing, f => row[f] = (double)scored.Imputed(f)!);
        return view.Place(row, jitter) is { AreReal: true } at
            ? new(at, missing.Length > 0, scored.Posteriors[scored.Best] < Certain)
            : null;
    }

    private static void AddMarks(
        this Plot plot,
        IEnumerable<Mark> marks,
        Color color,
        MarkerShape shape,
        float size,
        string legend = ""
    )
    {
        if (marks.Select(mark => mark.At).ToArray() is [_, ..] places)
        {
            var points = plot.Add.ScatterPoints(places, color);
            (points.MarkerShape, points.MarkerSize, points.LegendText) = (shape, size, legend);
        }
    }

    /// <summary>On rows, since the middle of a ring is empty, and from the middle outwards; or beside a cluster that it would hide.</summary>
    private static IEnumerable<Coordinates> PlacesToName(List<Mark> cluster, AxisLimits limits, double lineHeight)
    {
        Coordinates[] points = [.. cluster.Select(mark => mark.At)];
        var middle = new Coordinates(points.Select(point => point.X).Median(), points.Select(point => point.Y).Median());
        var (low, high) = (points.Select(point => point.Y).Quantile(0.05), points.Select(point => point.Y).Quantile(0.95));
        Coordinates[] beside = [new(middle.X, high + lineHeight), new(middle.X, low - lineHeight)];
        return high - low < 3 * lineHeight
            ? [.. beside, middle]
            :
            [
                .. points
                    .OrderBy(point =>
                        double.Hypot((point.X - middle.X) / limits.HorizontalSpan, (point.Y - middle.Y) / limits.VerticalSpan)
                    )
                    .Take(1 + points.Length * 4 / 5),
                .. beside,
            ];
    }

    private static void AddEllipses(Plot plot, FittedMixture model, IPlaneView view)
    {
        // In two dimensions, exp(−r²/2) of a Gaussian lies beyond r deviations, and (1 + r²/ν)^(−ν/2) of a t.
        double Radius(double share) =>
            Math.Sqrt(
                model.Densities[0].Freedom is { } freedom
                    ? freedom * (Math.Pow(1 - share, -2 / freedom) - 1)
                    : -2 * Math.Log(1 - share)
            );
        foreach (var (j, density) in model.Densities.Index().Where(each => model.Mixture[each.Index].Weight > 0))
        {
            if (density.Core is not { } core || view.Place(core) is not var (centre, scale))
                continue;

            Color color = Look.ColorOf(model.Clusters[j]).Darken(0.25);
            AddEllipse(plot, centre, scale, Radius(0.5), color, LinePattern.Solid);
            if (model.Mixture.Count <= MostOuterEllipses)
                AddEllipse(plot, centre, scale, Radius(0.95), color, LinePattern.DenselyDashed);
        }
    }

    private static void AddEllipse(
        Plot plot,
        Vector<double> centre,
        Matrix<double> scale,
        double radius,
        Color color,
        LinePattern dash
    )
    {
        Evd<double> eigen = ((scale + scale.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        Matrix<double> axes = radius * eigen.EigenVectors * eigen.D.PointwiseMaximum(0).PointwiseSqrt();
        Vector<double>[] outline =
        [
            .. Enumerable
                .Range(0, 91)
                .Select(step =>
                    centre + axes * CreateVector.Dense([Math.Cos(step * Math.Tau / 90), Math.Sin(step * Math.Tau / 90)])
                ),
        ];
        plot.AddCurve([.. outline.Select(point => point[0])], [.. outline.Select(point => point[1])], color, 1.2f, dash: dash);
    }

    private readonly record struct Mark(Coordinates At, bool IsFilledIn, bool IsDoubtful);
}
