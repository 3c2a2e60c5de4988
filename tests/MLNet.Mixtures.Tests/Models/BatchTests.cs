using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

public sealed class BatchTests
{
    [Fact]
    public void ABatchGivesWhatItsRowsGiveOneByOne()
    {
        GaussianMixtureModel model = RandomModel(5, 4, 4, seed: 1);
        double[][] rows = Views.Rounded([
            .. WithMissing(model.Sample(5000, seed: 1), 0.1, seed: 2),
            [1e30, 0, 0, 0],
            [0, double.NegativeInfinity, 0, 0],
        ]);
        float[][] singles = Array.ConvertAll(rows, Views.Singles);

        Assert.Equal(Labels(model, rows), model.Predict(rows));
        Assert.Equal(Labels(model, rows), model.Predict(singles));
        Assert.All([model.Posteriors(rows), model.Posteriors(singles)], batch =>
        {
            Near(rows[..^1].SelectMany(row => model.Posteriors(row)), batch.SkipLast(1).SelectMany(row => row), 1e-12);
            Assert.Equal(Enumerable.Repeat(double.NaN, 5), batch[^1]);
        });
        Assert.Equal(Enumerable.Repeat(double.NaN, 5), model.Posteriors(rows[^1]));
        Assert.Empty(model.Predict(rows[..0]));
        Fails<ArgumentException>(() => model.Predict([rows[0], [1.0]]), "Row 1 has 1 value");
    }

    [Fact]
    public void ATablesBatchGivesWhatItsRowsGiveAndNamesABadOne()
    {
        MixtureModel model = Fit(Customers(), 3).Model;
        object?[][] rows = Customers(seed: 2, missing: 0.1, Runs(1000, 1000, 500));

        Assert.Equal(Clusters(model, rows), model.Predict(rows));
        Assert.Equal(rows.Select(model.Posteriors), model.Posteriors(rows));
        Assert.Equal(rows.Select(model.LogDensity), model.LogDensities(rows));
        Near(model.Weights, model.Posteriors([null, null, null, null, null, null, null]), 1e-12);
        Fails<ArgumentException>(
            () => model.Predict(rows.Append(rows[0].With(0, "old")).ToList()),
            "At row 2500",
            "'Age' holds numbers"
        );
    }

    [Fact]
    public void SamplesComeWithTheClustersThatTheyWereDrawnFrom()
    {
        GaussianMixtureModel apart = StartAt([0, 0], [50, 0], [0, 50]);
        MixtureModel rings = Fit(ShapeSamples.Rings(Runs(300, 400))).Model;

        var (rows, clusters) = apart.SampleWithClusters(500, seed: 3);
        var (cells, shapes) = rings.SampleWithClusters(500, seed: 3);

        Assert.Equal(apart.Sample(500, seed: 3), rows);
        Assert.Equal(apart.Predict(rows), clusters);
        Assert.InRange(rings.Predict(cells).Zip(shapes).Count(pair => pair.First == pair.Second), 495, 500);
    }
}
