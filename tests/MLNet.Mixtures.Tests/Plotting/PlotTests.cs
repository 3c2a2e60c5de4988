using MLNet.Mixtures.Gaussians;
using ScottPlot;
using ScottPlot.Plottables;

namespace MLNet.Mixtures.Tests;

public sealed class PlotTests
{
    private static readonly double[][] Rows = ThreeBlobs();
    private static readonly MixtureFit Fit = GaussianMixture.Fit(Rows);

    [Fact]
    public void EveryPictureSavesAsPngAndSvg()
    {
        Plot[] plots =
        [
            MixturePlots.Clusters(Fit.Model, Rows),
            MixturePlots.Projection(Fit.Model, Rows.Select(Views.Singles)),
            MixturePlots.Density(Fit.Model, Rows),
            MixturePlots.Criterion(Fit.Report),
            MixturePlots.Convergence([Fit.Report]),
            MixturePlots.AnomalyScores(GaussianMixture.FitDetector(Rows), Rows),
        ];

        Assert.All(plots, plot =>
        {
            Assert.Equal("PNG"u8, plot.GetImageBytes(400, 300, ImageFormat.Png).AsSpan(1, 3));
            Assert.Contains("#0072B2", plot.GetSvgXml(400, 300), StringComparison.OrdinalIgnoreCase);
        });
    }

    [Fact]
    public void ClustersShowTheirRowsUnderTheFeaturesNamesWithTrueEllipses()
    {
        var model = Model(Gaussian(0.5, [0, 0], 2, 1, 1, 3), Gaussian(0.5, [20, 0], 1));

        Plot plot = MixturePlots.Clusters(
            model,
            [
                [1.0, 2],
                [19, double.NaN],
                [double.PositiveInfinity, 0],
            ],
            x: 1,
            y: 0,
            ["width", "height"]
        );

        Coordinates[][] series = [.. plot.GetPlottables<Scatter>().Select(scatter => scatter.Data.GetScatterPoints().ToArray())];
        Assert.Equal(("height", "width"), (plot.Axes.Bottom.Label.Text, plot.Axes.Left.Label.Text));
        Near([2, 1, 0, 19], series[..2].SelectMany(points => points).SelectMany(point => new[] { point.X, point.Y }), 1e-12);
        Assert.All(series[3], point =>
            Near(-2 * Math.Log(0.05), model.Mixture[0].Gaussian.DistanceSquared([point.Y, point.X]), 1e-9)
        );
    }

    [Fact]
    public void ManyRowsAreThinnedButARareClusterIsDrawnWhole()
    {
        Plot plot = MixturePlots.Clusters(StartAt([0, 0], [30, 0]), Blobs(1, (1_000_000, [0, 0], 1), (25, [30, 0], 1)));

        Assert.Equal([6000, 25], plot.GetPlottables<Scatter>().Take(2).Select(scatter => scatter.Data.GetScatterPoints().Count));
    }

    [Fact]
    public void TheHistogramAndTheDensityBothHaveAreaOne()
    {
        Plot plot = MixturePlots.Density(Fit.Model, Rows, feature: 1);

        var curve = plot.GetPlottables<Scatter>().First().Data.GetScatterPoints();
        Near(1, plot.GetPlottables<BarPlot>().Single().Bars.Sum(bar => bar.Value * bar.Size), 1e-12);
        Near(1, curve.Sum(point => point.Y) * (curve[1].X - curve[0].X), 0.01);
    }

    [Fact]
    public void TheBarsPastTheThresholdAreTheRowsFlagged()
    {
        var detector = GaussianMixture.FitDetector(Rows, new() { Contamination = 0.1 });

        Plot plot = MixturePlots.AnomalyScores(detector, Rows);

        Assert.Equal(detector.Threshold, plot.GetPlottables<VerticalLine>().Single().X);
        Near(
            Rows.Count(row => detector.IsAnomaly(row)),
            plot.GetPlottables<BarPlot>().Last().Bars.Sum(bar => Math.Pow(10, bar.Value)),
            1e-9
        );
    }

    [Fact]
    public void WhatCannotBeDrawnIsRefusedWithTheRemedy()
    {
        Fails<ArgumentException>(() => MixturePlots.Clusters(StartAt([0]), Rows), "MixturePlots.Density");
        Fails<ArgumentException>(() => MixturePlots.Clusters(Fit.Model, Rows, y: 2), "y is 2");
        Fails<ArgumentException>(() => MixturePlots.Density(Fit.Model, Rows, featureNames: ["one"]), "1 names for 2");
        Fails<ArgumentException>(
            () => MixturePlots.Criterion(GaussianMixture.Fit(Rows, new() { InitialModel = Fit.Model }).Report),
            "InitialModel"
        );
    }
}
