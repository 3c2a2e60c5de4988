using MathNet.Numerics.Distributions;
using MLNet.Mixtures.Columns;
using static MLNet.Mixtures.Tests.ShapeSamples;

namespace MLNet.Mixtures.Tests;

/// <summary>Which components make a cluster.</summary>
public sealed class ShapeTests
{
    private static readonly int[] Two = Runs(300, 400);

    [Theory]
    [InlineData("rings", 2)]
    [InlineData("rings", null)]
    [InlineData("moons", 2)]
    [InlineData("moons", null)]
    [InlineData("spirals", 3)]
    [InlineData("spirals", null)]
    public void CurvesAreClusters(string shape, int? clusters)
    {
        int[] truth = shape == "spirals" ? Runs(400, 400, 400) : Two;
        object?[][] rows =
            shape == "rings" ? Rings(truth)
            : shape == "moons" ? Moons(truth)
            : Spirals(truth);

        var (model, report) = Fit(rows, clusters);

        Assert.Equal(truth.Max() + 1, report.NumberOfClusters);
        SameClusters(truth, Clusters(model, rows), allowed: 3);
        Assert.Contains($"made of {model.NumberOfComponents} components", $"{report}", StringComparison.Ordinal);
        Near(rows.Sum(model.LogDensity), report.LogLikelihood, 1e-10);
    }

    [Theory]
    [InlineData(400)]
    [InlineData(2000)]
    public void ASquareAndASkewedBlobAreOneClusterEach(int count)
    {
        object?[][] skewed = Rows(1, new int[count], (_, random) =>
        {
            var (along, across) = (Gamma.Sample(random, 2, 1), Gamma.Sample(random, 3, 1));
            return [along + across, along - across];
        });

        Assert.All([Square(count, 1), skewed], rows =>
            Assert.True(Fit(rows).Report is { NumberOfClusters: 1, NumberOfComponents: > 1 })
        );
    }

    [Theory]
    [InlineData(3)]
    [InlineData(null)]
    public void GaussiansThatOverlapStayApart(int? clusters)
    {
        object?[][] rows = Around(Runs(500, 400, 300), [(0, 0), (3, 0), (1.5, 2.7)]);

        Assert.True(Fit(rows, clusters).Report is { NumberOfClusters: 3, NumberOfComponents: 3 });
    }

    [Fact]
    public void AFewFarRowsDoNotCostTwoShapesTheirClusters()
    {
        object?[][] rows = Rings(Two),
            strays = Rows(1, new int[8], (_, random) => [random.NextNormal(6, 0.2), random.NextNormal(6, 0.2)]);

        SameClusters(Two, Clusters(Fit([.. rows, .. strays], 2).Model, rows), allowed: 3);
    }

    [Fact]
    public void GaussiansThatCrossStayApart()
    {
        object?[][] rows = Rows(1, Two, (bar, random) =>
        {
            double along = random.NextNormal(0, 3);
            return [along, (2 * bar - 1) * along + random.NextNormal(0, 0.5)];
        });

        Assert.Equal(2, Fit(rows).Report.NumberOfClusters);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(null)]
    public void NoiseNeitherBridgesClustersNorIsOne(int? clusters)
    {
        foreach (var (rows, side) in new[] { (Rings(Two), 5), (Around(Two, [(-4, 0), (4, 0)]), 18) })
        {
            MixtureModel model = Fit([.. rows, .. Square(150, side)], clusters).Model;

            Assert.Equal(2, model.NumberOfClusters);
            SameClusters(Two, Clusters(model, rows), allowed: 7);
        }
    }

    [Fact]
    public void MoreClustersThanShapesDivideAShape()
    {
        object?[][] rows = Rings(Two);

        int[] found = Clusters(Fit(rows, 3).Model, rows);

        Assert.Equal(3, found.Zip(Two).Distinct().Count());
    }

    [Fact]
    public void TheOptionForcesEither()
    {
        static MixtureReport Report(object?[][] rows, bool anyShape, int? clusters = null) =>
            TableMixture.Fit(TableOf(rows), new() { AnyShape = anyShape, NumberOfClusters = clusters }).Report;
        object?[][] overlapping = Around(Runs(500, 500), [(0, 0), (3, 0)]);

        Assert.Equal(2, Report(Rings(Two), anyShape: false, 2).NumberOfComponents);
        Assert.InRange(Report(Rings(Two), anyShape: false).NumberOfClusters, 8, 40);
        Assert.True(Report(overlapping, anyShape: true) is { NumberOfClusters: 1, NumberOfComponents: 2 });
        Assert.True(Report(Rings(Two), anyShape: true, 1) is { NumberOfClusters: 1, NumberOfComponents: > 8 });
        Fails<ArgumentException>(
            () => TableMixture.Fit(TableOf(overlapping), new() { AnyShape = true, NumberOfFactors = 1 }),
            "AnyShape"
        );
    }

    [Fact]
    public void ALimitOnClustersIsNoLimitOnComponents()
    {
        object?[][] rows = Rings(Two);

        var (model, report) = TableMixture.Fit(TableOf(rows), new() { MaximumNumberOfClusters = 4 });

        SameClusters(Two, Clusters(model, rows));
        Assert.Empty(report.Warnings);
    }

    [Fact]
    public void UnitsAndThreadsChangeNothing()
    {
        object?[][] rows = Moons(Two),
            rescaled = [.. rows.Select(object?[] (row) => [1000 * (double)row[0]! + 7, row[1]])];
        string Json(int threads) => TableMixture.Fit(TableOf(rows), new() { NumberOfThreads = threads }).Model.ToJson();

        Assert.Equal(Clusters(Fit(rows).Model, rows), Clusters(Fit(rescaled).Model, rescaled));
        Assert.Equal(Json(1), Json(3));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(null)]
    public void ShapesAreFoundAmongCategoriesAndMissingValues(int? clusters)
    {
        var random = new Random(3);
        object?[][] whole =

            [
                .. Rings(Two)
                    .Zip(Two, object?[] (row, ring) =>
                        [.. row, $"town {random.Next(4)}", random.NextDouble() < 0.2 + 0.6 * ring]
                    ),
            ],
            rows = [.. whole.Select(row => row.Select(cell => random.NextDouble() < 0.05 ? null : cell).ToArray())];

        var (model, report) = Fit(rows, clusters);

        SameClusters(Two, Clusters(model, whole), allowed: 3);
        Assert.Equal([false, false, true, false], report.Features.Select(feature => feature.IsSameInAllClusters));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(null)]
    public void ManyRowsAreGroupedOnASample(int? clusters)
    {
        int[] truth = Runs(12_000, 8000);
        object?[][] rows = Moons(truth);

        var (model, report) = Fit(rows, clusters);

        SameClusters(truth, Clusters(model, rows), allowed: 5);
        Assert.Equal(truth.Length, report.RowCount);
    }

    [Theory]
    [InlineData(MixtureSolver.Em, 150)]
    [InlineData(MixtureSolver.Sage, 10)]
    [InlineData(MixtureSolver.Cemm, 1)]
    public void ALabelNamesAShape(MixtureSolver solver, int every)
    {
        object?[][] rows = Rings(Two);
        TableData Labelled(object?[][] own) =>
            new(["x", "y"], own) { Labels = Two.Select((ring, row) => row % every == 0 ? ring : -1) };

        TableFit fit = TableMixture.Fit(Labelled(rows), new() { Solver = solver });

        Assert.Equal(Two, Clusters(fit.Model, rows));
        Assert.Equal(Two, Clusters(fit.Update(Labelled(Rings(Two, seed: 2))).Model, rows));
        NeverFalls(fit.Report.LogLikelihoodTrace);
    }

    [Fact]
    public void ALabelJoinsWhatIsApartAndLeavesTheRestToBeFound()
    {
        int[] blobs = Runs(100, 100, 100, 100, 100),
            classes = [.. blobs.Select(blob => blob < 4 ? blob % 2 : 2)];
        object?[][] rows = Around(blobs, [(0, 0), (10, 0), (20, 0), (30, 0), (15, 15)]);
        var table = new TableData(["x", "y"], rows)
        {
            Labels = classes.Select((own, row) => own < 2 && row % 20 == 0 ? own : -1),
        };

        Assert.Equal(classes, Clusters(TableMixture.Fit(table, new() { NumberOfClusters = 3 }).Model, rows));
    }

    [Fact]
    public void LabelledClassesThatOverlapGetComponentsOfTheirOwn()
    {
        int[] blobs = Runs(300, 300, 300, 300),
            classes = [.. blobs.Select(blob => blob % 2)];
        object?[][] rows = Around(blobs, [(0, 0), (2, 0), (12, 0), (10, 0)]);

        MixtureModel model = TableMixture.Fit(new(["x", "y"], rows) { Labels = classes }).Model;

        // Two deviations apart, the best rule is wrong for 16% of the rows.
        Assert.InRange(Clusters(model, rows).Zip(classes).Count(pair => pair.First != pair.Second), 0.12 * 1200, 0.2 * 1200);
    }
}
