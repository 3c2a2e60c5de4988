using System.Globalization;
using MLNet.Mixtures.Columns;
using ScottPlot;
using ScottPlot.Plottables;
using SkiaSharp;

namespace MLNet.Mixtures.Tests;

public sealed class PlotTests
{
    private static readonly double[][] Rows = ThreeBlobs();
    private static readonly MixtureFit Fit = GaussianMixture.Fit(Rows);
    private static readonly MixtureModel Segmented = TableSamples.Fit(Customers(), 3).Model;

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
            MixturePlots.Hierarchy(Fit.Model),
            MixturePlots.Clusters(Segmented, Customers(), "Age", "Region"),
            MixturePlots.Projection(Segmented, Customers(missing: 0.1)),
            MixturePlots.Density(Segmented, Customers(), "Bonus"),
            MixturePlots.Density(Segmented, Customers(), "Member"),
            MixturePlots.AnomalyScores(TableMixture.FitDetector(TableOf(Customers())), Customers()),
        ];

        Assert.All(plots, plot =>
        {
            Assert.Equal("PNG"u8, plot.GetImageBytes(400, 300, ImageFormat.Png).AsSpan(1, 3));
            Assert.Contains("#0072B2", plot.GetSvgXml(400, 300), StringComparison.OrdinalIgnoreCase);
        });
    }

    [Fact]
    public void TicksReadAsNumbersInTheTextDo()
    {
        Plot plot = MixturePlots.Clusters(Fit.Model, Rows);
        plot.Axes.SetLimits(12344, 12346, -3e-12, 3e-12);
        plot.GetImageBytes(800, 300);

        Assert.Contains(plot.Axes.Bottom.TickGenerator.Ticks, tick => tick.Label == "12345");
        Assert.All(
            plot.Axes.Bottom.TickGenerator.Ticks.Concat(plot.Axes.Left.TickGenerator.Ticks).Where(tick => tick.IsMajor),
            tick =>
                Assert.Equal(
                    tick.Position,
                    double.Parse(tick.Label, CultureInfo.InvariantCulture),
                    1e-11 * Math.Abs(tick.Position) + 1e-20
                )
        );
    }

    /// <summary>Which fonts there are depends on the machine, so it asks only that none of them would have done better.</summary>
    [Theory]
    [InlineData("الوزن")]
    [InlineData("წონა")]
    [InlineData("משקל (kg)")]
    [InlineData("大きさ")]
    public void ANameIsDrawnInAFontThatHasItsLetters(string name)
    {
        bool HasLetters(string family)
        {
            using var typeface = SKTypeface.FromFamilyName(family);
            using var font = new SKFont(typeface);
            return font.ContainsGlyphs(name);
        }

        var data = new TrainingData(Rows) { FeatureNames = [name, "Other"] };
        Plot plot = MixturePlots.Density(GaussianMixture.Fit(data, new() { NumberOfClusters = 1 }).Model, Rows);

        Assert.Equal(name, plot.Axes.Bottom.Label.Text);
        Assert.Equal(
            SKFontManager.Default.FontFamilies.Any(HasLetters),
            HasLetters(plot.Axes.Bottom.Label.FontName) && SKFontManager.Default.FontFamilyCount > 0
        );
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
        Fails<ArgumentException>(() => MixturePlots.Density(Segmented, Customers(), "age"), "'age'", "Age, Income");
        Fails<ArgumentException>(() => MixturePlots.Clusters(Fit.Model, Iris), "4 values", "2 features");
        Fails<ArgumentException>(() => MixturePlots.Density(Fit.Model, Rows, featureNames: ["one"]), "2 features, and not 1");
        Fails<ArgumentException>(
            () => MixturePlots.Criterion(GaussianMixture.Fit(Rows, new() { InitialModel = Fit.Model }).Report),
            "InitialModel"
        );
    }

    [Fact]
    public void TwelveClustersHaveTwelveColoursAndTheirNamesOnThem()
    {
        GaussianMixtureModel model = StartAt([.. Enumerable.Range(0, 12).Select(j => new[] { 12.0 * (j % 4), 12.0 * (j / 4) })]);

        Plot plot = MixturePlots.Clusters(model, model.Sample(1200, seed: 1));

        Assert.Equal(12, Points(plot).DistinctBy(series => series.Color).Count());
        Assert.Equal(
            Enumerable.Range(0, 12).Select(j => ($"Cluster {j + 1}", j)),
            plot.GetPlottables<Text>().Select(label => (label.LabelText, model.Predict([label.Location.X, label.Location.Y])))
        );
    }

    [Fact]
    public void DoubtIsDrawnUnderTheRowsAndWhatIsFilledInIsHollow()
    {
        Plot plot = MixturePlots.Clusters(
            StartAt([0, 0], [4, 0]),
            [
                [-1.0, 1],
                [1.9, 0],
                [5, double.NaN],
            ]
        );

        Assert.Equal(
            [
                ("Under 80% sure", MarkerShape.FilledCircle, 1),
                ("", MarkerShape.FilledCircle, 2),
                ("", MarkerShape.OpenTriangleUp, 1),
            ],
            Points(plot).Select(series => (series.LegendText, series.MarkerShape, series.Data.GetScatterPoints().Count))
        );
        Assert.Contains("Filled in, not observed", plot.GetSvgXml(600, 400), StringComparison.Ordinal);
    }

    [Fact]
    public void NeitherASpikeNorAFarRowFlattensADensity()
    {
        double[][] rows = [.. Blobs(1, (1000, [50], 10)), .. Enumerable.Repeat(new[] { 0.0 }, 1000), [1e6]];

        Plot plot = MixturePlots.Density(Model(Gaussian(0.5, [50], 100), Gaussian(0.5, [0], 1e-12)), rows);

        double peak = 0.5 / (10 * Math.Sqrt(2 * Math.PI));
        Assert.InRange(plot.Axes.GetLimits().Top, peak, 2 * peak);
        Assert.InRange(plot.Axes.GetLimits().Right, 75, 100);
        Assert.Contains("↑ 50% of rows", plot.GetPlottables<Text>().Select(label => label.LabelText));
        Assert.Equal("Rows (1 of 2001 beyond the axis)", plot.GetPlottables<BarPlot>().Single().LegendText);
    }

    [Fact]
    public void WholeNumbersFillTheirBinsEvenly()
    {
        double[][] rows = [.. Enumerable.Range(0, 1200).Select(i => new[] { i % 120.0 })];

        Plot plot = MixturePlots.Density(Model(Gaussian(1, [60], 1200)), rows);

        Assert.Single(plot.GetPlottables<BarPlot>().Single().Bars.DistinctBy(bar => bar.Value));
    }

    [Fact]
    public void ASkewedAxisHasTicksInTheFeaturesOwnValues()
    {
        object?[][] rows = Customers();

        Plot plot = MixturePlots.Clusters(Segmented, rows, "Income", "Age");

        Coordinates[] points =
        [
            .. Points(plot).Where(series => series.LegendText == "").SelectMany(series => series.Data.GetScatterPoints()),
        ];
        plot.GetSvgXml(600, 400);
        Assert.InRange(plot.Axes.Bottom.TickGenerator.Ticks.Length, 4, 6);
        Assert.All(plot.Axes.Bottom.TickGenerator.Ticks, tick =>
            Assert.Equal(
                rows.Count(row => (double)row[1]! < double.Parse(tick.Label, CultureInfo.InvariantCulture)),
                points.Count(point => point.X < tick.Position)
            )
        );
    }

    [Fact]
    public void TheCriterionIsLabelledAsTheScoreThatItPlots()
    {
        Plot plot = MixturePlots.Criterion(Fit.Report);

        Assert.Equal("Score: adjusted BIC (lower is better)", plot.Axes.Left.Label.Text);
        Assert.Equal(new Coordinates(3, Fit.Report.Candidates[0].Score), plot.GetPlottables<Marker>().Single().Location);
    }

    [Fact]
    public void TheProfilesShowTypicalValuesAndTheHierarchyJoinsTheNearestFirst()
    {
        Plot profiles = MixturePlots.Profiles(Segmented.Profile()),
            tree = MixturePlots.Hierarchy(StartAt([0], [30], [3]).WithFeatureNames(["x"]));

        Assert.Equal(21, profiles.GetPlottables<Text>().Count());
        Assert.Contains(
            "true",
            profiles.GetPlottables<Text>().Where(label => label.Location.X == 2).Select(label => label.LabelText)
        );
        Assert.Contains(
            ">Income",
            profiles.GetSvgXml(600, 400).Replace("\n", "", StringComparison.Ordinal).Replace("\t", "", StringComparison.Ordinal),
            StringComparison.Ordinal
        );
        tree.GetSvgXml(600, 400);
        Assert.Equal(
            ["Cluster 1: 33%", "Cluster 3: 33%", "Cluster 2: 33%"],
            tree.Axes.Left.TickGenerator.Ticks.OrderByDescending(tick => tick.Position).Select(tick => tick.Label)
        );
        Assert.Equal(
            [new(3, 0), new(2, 0), new(2, -1), new Coordinates(3, -1)],
            tree.GetPlottables<Scatter>().First().Data.GetScatterPoints()
        );
    }

    [Fact]
    public void WithoutRowsTheEllipsesSetTheLimits()
    {
        AxisLimits limits = MixturePlots.Clusters(StartAt([100, 0], [200, 0]), Array.Empty<double[]>()).Axes.GetLimits();

        Near([95, 205], [limits.Left, limits.Right], 0.1);
    }

    private static IEnumerable<Scatter> Points(Plot plot) => plot.GetPlottables<Scatter>().Where(series => series.LineWidth == 0);
}
