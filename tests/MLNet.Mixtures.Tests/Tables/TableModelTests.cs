using System.Text;
using System.Text.Json.Nodes;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

/// <summary>Densities, imputing, sampling, updates and JSON of a table's model.</summary>
public sealed class TableModelTests
{
    private static readonly TableFit Fitted = Fit(Customers(missing: 0.02));

    private static MixtureModel Segmented => Fitted.Model;

    [Theory]
    [InlineData(1, 0, false)]
    [InlineData(-1, 0, true)]
    [InlineData(1, 0.3, true)]
    [InlineData(1, 0.8, false)]
    public void ASkewedDensityAndItsPointMassIntegrateToOne(int sign, double zeros, bool hasTails)
    {
        object?[][] rows = Rows(1, Runs(600, 400), (group, random) =>
            [random.NextDouble() < zeros ? 0 : sign * LogNormal.Sample(random, 1 + 3 * group, 0.8)]
        );
        var kinds = new Dictionary<string, FeatureKind> { ["A"] = zeros > 0 ? FeatureKind.Piled : FeatureKind.Skewed };
        MixtureModel model = TableMixture
            .Fit(
                TableOf(rows),
                new()
                {
                    NumberOfClusters = 2,
                    HeavyTails = hasTails,
                    FeatureKinds = kinds,
                }
            )
            .Model;

        // With x = sinh z, even steps in z cover both the bulk and the tails. No point falls on the point mass.
        double total = Enumerable
            .Range(-60_000, 120_000)
            .Select(step => (step + 0.5) * 4e-4)
            .Sum(z => 4e-4 * Math.Cosh(z) * Math.Exp(model.LogDensity([Math.Sinh(z)])));

        Assert.Equal(1, model.Fitted.Coding.SkewCount);
        Near(1, total + (zeros > 0 ? Math.Exp(model.LogDensity([0])) : 0), 1e-4);
    }

    [Fact]
    public void AMissingValueGivesTheIntegralOverItsFeature()
    {
        double Density(double? age, double? spend, string? region) =>
            Math.Exp(Segmented.LogDensity([age, 9000, spend, 0, 2, region, false]));

        Near(1, Integrate.OnClosedInterval(age => Density(age, 210, "N"), 10, 90, 1e-20) / Density(null, 210, "N"), 1e-6);
        Near(
            1,
            (Integrate.GaussLegendre(spend => Density(31, spend, "N"), 50, 550, 256) + Density(31, 0, "N"))
                / Density(31, null, "N"),
            1e-6
        );
        Near(1, "NSEW?".Sum(region => Density(31, 210, $"{region}")) / Density(31, 210, null), 1e-12);
    }

    [Fact]
    public void ImputedCellsAreInTheUsersOwnValues()
    {
        object?[] young = Segmented.Impute([30, null, null, null, null, null, null]),
            richer = Segmented.Impute([33, null, null, null, null, "W", null]),
            old = Segmented.Impute([null, null, 400, null, null, "", null]);

        Assert.Equal([30, 0.0, "N", false], [young[0], young[3], young[5], young[6]]);
        Assert.Equal([0.0, "E", true], [old[3], old[5], old[6]]);
        Assert.Equal("W", richer[5]);
        Assert.InRange((double)young[1]!, 7000, 9500);
        Assert.InRange((double)richer[1]! / (double)young[1]!, 1.3, 1.8);
        Assert.InRange((double)young[2]!, 195, 205);
        Assert.InRange((double)old[0]!, 69, 71);
        Assert.InRange((double)old[4]!, 4, 5);
    }

    [Fact]
    public void SamplesAreLikeTheRowsAndRepeatBySeed()
    {
        var (real, drawn) = (
            Customers(seed: 2, segments: [.. Enumerable.Repeat(Segments, 20).SelectMany(all => all)]),
            Segmented.Sample(12_000, seed: 1)
        );
        double[] Measures(object?[][] rows) =>
            [
                rows.Average(row => (double)row[0]!) / 50,
                rows.Select(row => Math.Log(Math.Abs((double)row[1]!))).StandardDeviation(),
                rows.Count(row => row[2] is 0.0) / 12_000.0,
                rows.Average(row => (double)row[3]!) / 100,
                rows.Average(row => Convert.ToDouble(row[4], null)),
                rows.Count(row => row is [.., "N", true]) / 12_000.0,
                rows.Average(Segmented.LogDensity),
            ];

        Near(Measures(real), Measures(drawn), 0.04);
        Assert.Equal(drawn[..10], Segmented.Sample(10, seed: 1));
    }

    [Fact]
    public void SamplesHaveTheTailsAndWholeNumbersOfTheRows()
    {
        object?[][] rows = Rows(1, Runs(4000), (_, random) => [(int)(100 * (double)random.NextStudent(3, 0)[0]!)]);

        double[] drawn = [.. Fit(rows).Model.Sample(40_000, seed: 1).Select(row => (double)row[0]!)];

        Assert.All(drawn, value => Assert.True(double.IsInteger(value)));
        Assert.InRange(drawn.Quantile(0.99) / 100 / StudentT.InvCDF(0, 1, 3, 0.99), 0.88, 1.12);
    }

    [Fact]
    public void AnInfiniteRowIsSkippedInAFitAndNotScored()
    {
        object?[] wild = [double.PositiveInfinity, 1, 0, 0, 1, "N", true];

        Assert.Equal((-1, double.NegativeInfinity), (Segmented.Predict(wild), Segmented.LogDensity(wild)));
        Warns(Fit([wild, .. Customers()], 3).Report, "Skipped 1 row");
        Fails<ArgumentException>(() => Segmented.Predict([1, 2]), "2 values", "Age, Income");
        Fails<ArgumentException>(() => Segmented.Predict([30, 1, 0, 0, 1, 5, true]), "'Region' holds text");
    }

    [Fact]
    public void UpdatesComeCloseToOneFitOfAllTheRows()
    {
        object?[][][] batches = [.. Enumerable.Range(2, 5).Select(seed => Customers(seed, missing: 0.02))];
        object?[][] fresh = Customers(seed: 9);

        TableFit updated = batches.Aggregate(Fitted, (fit, batch) => fit.Update(TableOf(batch)));

        double together = fresh.Average(
            Fit([.. Customers(missing: 0.02), .. batches.SelectMany(batch => batch)], 3).Model.LogDensity
        );
        Assert.InRange(
            fresh.Average(updated.Model.LogDensity),
            Math.Max(fresh.Average(Segmented.LogDensity), together - 0.03),
            together + 0.03
        );
        Near(batches[^1].Sum(updated.Model.LogDensity), updated.Report.LogLikelihood, 1e-12);
    }

    [Fact]
    public void AnUpdateFollowsADriftAndWarnsOfNewLevels()
    {
        object?[][] moved =
        [
            .. Customers(seed: 2)
                .Select(object?[] (row, i) => [(double)row[0]! + 2, .. row[1..5], i < 4 ? "Abroad" : "W", row[6]]),
        ];

        var (model, report) = Fitted.Update(TableOf(moved), new() { Forgetting = 1 });

        Assert.Equal("W", model.Impute([32, null, null, null, null, null, null])[5]);
        Assert.InRange((double)model.Impute([null, null, 200, null, null, null, null])[0]!, 31.5, 32.5);
        Warns(report, "In 4 rows, 'Region'", "Fit afresh");
        Fails<ArgumentException>(
            () =>
                Fitted.Update(
                    new(
                        ["Age"],
                        [
                            [1],
                        ]
                    )
                ),
            "The table has Age",
            "same columns"
        );
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void JsonGivesBackTheSameBits(string encoding)
    {
        MixtureModel heavy = TableMixture.Fit(TableOf(Customers()), new() { NumberOfClusters = 3, HeavyTails = true }).Model;

        Assert.All([Segmented, heavy], model =>
        {
            MixtureModel read = MixtureModel.FromJson(new MemoryStream(Encoding.GetEncoding(encoding).GetBytes(model.ToJson())));

            Assert.Equal(model.ToJson(), read.ToJson());
            Assert.Equal(Customers(2, missing: 0.3).Select(model.LogDensity), Customers(2, missing: 0.3).Select(read.LogDensity));
        });
    }

    [Theory]
    [InlineData("features", 0, "width", "0", "$.features[0].width")]
    [InlineData("features", 0, "type", "\"date\"", "$.features[0].type")]
    [InlineData("features", 0, "name", "\"Income\"", "more than one")]
    [InlineData("features", 0, "sparse", "true", "$.components[0].mean")]
    [InlineData("features", 5, "levels", "[\"N\", \"N\"]", "none twice")]
    [InlineData("features", 5, "levels", "[\"N\", \"S\"]", "2 positive probabilities")]
    [InlineData("features", 5, "unseen", "1", "between 0 and 1")]
    [InlineData("components", 1, "weight", "0.9", "weights sum")]
    [InlineData("components", 1, "margins", "[]", "$.components[1].margins")]
    public void AFaultInJsonIsNamed(string list, int position, string property, string value, string phrase)
    {
        JsonNode json = JsonNode.Parse(Segmented.ToJson())!;
        json[list]![position]![property] = JsonNode.Parse(value);

        Fails<InvalidDataException>(() => MixtureModel.FromJson(json.ToJsonString()), phrase);
    }

    [Fact]
    public void TheOtherKindOfModelIsPointedToItsOwnReader()
    {
        Fails<InvalidDataException>(() => GaussianMixtureModel.FromJson(Segmented.ToJson()), "with MixtureModel.FromJson");
        Fails<InvalidDataException>(() => MixtureModel.FromJson(Overlapping.ToJson()), "with GaussianMixtureModel.FromJson");
    }
}
