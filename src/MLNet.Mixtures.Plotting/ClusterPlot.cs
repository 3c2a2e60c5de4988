using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>Rows and components on a plane.</summary>
internal static class ClusterPlot
{
    /// <summary>More points than this only hide each other, and make a slow PNG and a huge SVG.</summary>
    private const int MostPoints = 12_000;

    /// <summary>A row is ringed when its most probable cluster has less than this probability.</summary>
    private const double Certain = 0.8;

    public static Plot Draw(GaussianMixtureModel model, IEnumerable<double[]> rows, PlaneView view)
    {
        Plot plot = Look.NewPlot(view.XLabel, view.YLabel);
        List<double[]>[] clusters = SampleByCluster(model, rows);
        float size = clusters.Sum(cluster => cluster.Count) > 2000 ? 3 : 6;
        Coordinates Place(double[] row) =>
            view.Map(CreateVector.Dense(model.Impute(row))) is var point ? new(point[0], point[1]) : default;

        foreach (var (j, cluster) in clusters.Index().Where(cluster => cluster.Item.Count > 0))
        {
            var points = plot.Add.ScatterPoints(cluster.Select(Place).ToArray(), Look.ColorOf(j).WithAlpha(0.7));
            (points.MarkerShape, points.MarkerSize, points.LegendText) = (
                Look.ShapeOf(j),
                size,
                Look.ClusterName(j, clusters.Length)
            );
        }

        if (
            clusters.SelectMany(cluster => cluster).Where(row => model.Posteriors(row).Max() < Certain).Select(Place).ToArray()
            is [_, ..] uncertain
        )
        {
            var rings = plot.Add.ScatterPoints(uncertain, Colors.Black.WithAlpha(size < 6 ? 0.3 : 0.9));
            (rings.MarkerShape, rings.MarkerSize, rings.LegendText) = (MarkerShape.OpenCircle, 2 * size, "Under 80% sure");
        }

        foreach (var (j, component) in model.Components.Index().Where(each => each.Item.Weight > 0))
        {
            var (centre, covariance) = (view.Map(component.Mean), view.Map(component.Covariance));
            Color color = Look.ColorOf(j).Darken(0.25);
            AddEllipse(plot, centre, covariance, share: 0.5, color, LinePattern.Solid);
            AddEllipse(plot, centre, covariance, share: 0.95, color, LinePattern.DenselyDashed);
        }

        return plot;
    }

    /// <summary>
    /// A reservoir for each cluster, so that a rare one is drawn whole however many rows there are. Empty and infinite
    /// rows have no place.
    /// </summary>
    private static List<double[]>[] SampleByCluster(GaussianMixtureModel model, IEnumerable<double[]> rows)
    {
        List<double[]>[] kept = [.. model.Components.Select(_ => new List<double[]>())];
        var (seen, random, room) = (new long[kept.Length], new Random(0), Math.Max(1, MostPoints / kept.Length));
        foreach (double[] row in rows)
        {
            int j = model.Predict(row);
            if (j < 0 || Array.TrueForAll(row, double.IsNaN))
                continue;

            if (++seen[j] <= room)
                kept[j].Add(row);
            else if (random.NextInt64(seen[j]) is var slot && slot < room)
                kept[j][(int)slot] = row;
        }

        return kept;
    }

    private static void AddEllipse(
        Plot plot,
        Vector<double> centre,
        Matrix<double> covariance,
        double share,
        Color color,
        LinePattern dash
    )
    {
        // In two dimensions, a share 1 − exp(−r²/2) of a Gaussian lies within r deviations.
        Evd<double> eigen = covariance.Evd(Symmetricity.Symmetric);
        Matrix<double> axes =
            Math.Sqrt(-2 * Math.Log(1 - share)) * eigen.EigenVectors * eigen.D.PointwiseMaximum(0).PointwiseSqrt();
        Vector<double>[] outline =
        [
            .. Enumerable
                .Range(0, 91)
                .Select(step =>
                    centre + axes * CreateVector.Dense([Math.Cos(step * Math.Tau / 90), Math.Sin(step * Math.Tau / 90)])
                ),
        ];
        plot.AddCurve([.. outline.Select(point => point[0])], [.. outline.Select(point => point[1])], color, 1.5f, dash: dash);
    }
}
