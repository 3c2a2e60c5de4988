using MathNet.Numerics.Distributions;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

/// <summary>What a default fit finds in tables whose truth is known.</summary>
public sealed class TableSearchTests
{
    public static TheoryData<int> Seeds => [1, 2, 3];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void EveryKindIsInferredAndTheClustersAreFound(int seed)
    {
        object?[][] rows = Customers(seed, missing: 0.03);

        var (model, report) = Fit(rows, seed: seed);

        Assert.Equal(
            [
                FeatureKind.Continuous,
                FeatureKind.Skewed,
                FeatureKind.Piled,
                FeatureKind.Piled,
                FeatureKind.Discrete,
                FeatureKind.Categorical,
                FeatureKind.Categorical,
            ],
            Kinds(report)
        );
        SameClusters(Segments, Clusters(model, rows), allowed: 3);
        Assert.Equal((3, null), (report.NumberOfClusters, report.DegreesOfFreedom));
        Assert.Empty(report.Warnings);
        Near(rows.Sum(model.LogDensity), report.LogLikelihood, 1e-12);
    }

    [Theory]
    [InlineData(300, 1, 2, null)]
    [InlineData(300, 12, 8, null)]
    [InlineData(150, 30, 5, null)]
    [InlineData(300, 12, 8, 3)]
    [InlineData(12_000, 6, 3, null)]
    public void UnrelatedCategoriesNeitherAddNorHideClusters(int count, int columns, int levels, int? size)
    {
        int[] groups = Runs(count / 3, count / 3, count / 3);
        object?[][] rows = Rows(1, groups, (group, random) =>
            [
                random.NextNormal(8 * group),
                random.NextNormal(8 * (group % 2)),
                .. Enumerable.Range(0, columns).Select(_ => $"v{random.Next(levels)}"),
            ]
        );

        var (model, report) = Fit(rows, size);

        SameClusters(groups, Clusters(model, rows), allowed: 1);
        Assert.All(report.Features.Skip(2), feature => Assert.True(feature.IsSameInAllClusters));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void LatentClassesAreFoundAmongUnrelatedFlags(int seed)
    {
        int[] groups = Runs(250, 200, 150);
        object?[][] rows = Rows(seed, groups, (group, random) => [
                .. Enumerable
                    .Range(0, 30)
                    .Select(f =>
                        (object?)(
                            random.NextDouble()
                            < (
                                f >= 15 ? 0.4
                                : f % 3 == group ? 0.9
                                : 0.1
                            )
                        )
                    ),
            ]);

        var (model, report) = Fit(rows, seed: seed);

        SameClusters(groups, Clusters(model, rows), allowed: 6);
        Assert.Equal(
            Enumerable.Range(0, 30).Select(f => f >= 15),
            report.Features.Select(feature => feature.IsSameInAllClusters)
        );
    }

    [Theory]
    [InlineData(1.2, 2)]
    [InlineData(1.5, 6)]
    [InlineData(3, 1)]
    [InlineData(3, 2)]
    [InlineData(3, 10)]
    [InlineData(8, 4)]
    public void OneHeavyTailedClusterIsOneCluster(double freedom, int features)
    {
        MixtureReport report = Fit(Rows(1, Runs(3000), (_, random) => random.NextStudent(freedom, new double[features]))).Report;

        Assert.Equal(1, report.NumberOfClusters);
        Assert.InRange(report.DegreesOfFreedom!.Value / freedom, 0.8, 1.25);
    }

    [Theory]
    [InlineData(1.5, 3)]
    [InlineData(1.5, null)]
    [InlineData(3, 3)]
    [InlineData(3, null)]
    public void HeavyTailedClustersAreNotSpentOnTheirOutliers(double freedom, int? size)
    {
        int[] groups = Runs(400, 300, 200);
        object?[][] rows = Rows(1, groups, (group, random) => random.NextStudent(freedom, 12 * group, 12 * (group % 2), 0));

        var (model, report) = Fit(rows, size);

        Assert.Equal(3, report.NumberOfClusters);
        SameClusters(groups, Clusters(model, rows), allowed: 35);
    }

    [Theory]
    [InlineData(0.5, 1)]
    [InlineData(1, -1)]
    [InlineData(2, 1)]
    public void OneSkewedClusterIsOneCluster(double deviation, int sign)
    {
        object?[][] rows = Rows(1, Runs(2000), (_, random) =>
            [sign * LogNormal.Sample(random, 3, deviation), LogNormal.Sample(random, 0, deviation)]
        );

        MixtureReport report = Fit(rows).Report;

        Assert.Equal([FeatureKind.Skewed, FeatureKind.Skewed], Kinds(report));
        Assert.Equal(1, report.NumberOfClusters);
    }

    [Theory]
    [InlineData(0.7, 3)]
    [InlineData(0.7, null)]
    [InlineData(1.2, 3)]
    [InlineData(1.2, null)]
    public void ClustersThatAreClearOnlyInLogarithmsAreFound(double deviation, int? size)
    {
        int[] groups = Runs(400, 300, 200);
        object?[][] rows = Rows(1, groups, (group, random) =>
            [.. Enumerable.Range(0, 3).Select(f => (object?)LogNormal.Sample(random, f == group ? 5 * deviation : 0, deviation))]
        );

        SameClusters(groups, Clusters(Fit(rows, size).Model, rows), allowed: 5);
    }

    [Fact]
    public void WaitingTimesAndOverdispersedCountsAreOneCluster()
    {
        object?[][] rows = Rows(1, Runs(2000), (_, random) =>
            [Exponential.Sample(random, 1), Gamma.Sample(random, 3, 1), Poisson.Sample(random, Exponential.Sample(random, 0.2))]
        );

        Assert.Equal(1, Fit(rows).Model.NumberOfClusters);
    }

    [Fact]
    public void AGivenClusterIsNotSpentOnAFewWildRows()
    {
        int[] groups = Runs(300, 300, 300);
        object?[][] rows = Rows(1, groups, (group, random) =>
            random.Next(100) == 0
                ? [random.NextNormal(0, 1000), random.NextNormal(0, 1000)]
                : [random.NextNormal(8 * group), random.NextNormal()]
        );

        SameClusters(groups, Clusters(Fit(rows, 3).Model, rows), allowed: 18);
    }

    [Fact]
    public void TheZerosOfALoneFeatureAreACluster()
    {
        int[] groups = Runs(180, 210, 210);
        object?[][] rows = Rows(1, groups, (group, random) => [Math.Round(group * group * random.NextNormal(3000, 400), 2)]);

        SameClusters(groups, Clusters(Fit(rows).Model, rows));
    }

    [Fact]
    public void SkewThatUnequalClustersMakeIsLeftAlone()
    {
        int[] groups = Runs(900, 100);
        object?[][] rows = Rows(1, groups, (group, random) =>
            [random.NextNormal(10 + 30 * group), random.NextNormal(5 + 9 * group)]
        );

        MixtureReport report = Fit(rows).Report;

        Assert.Equal([FeatureKind.Continuous, FeatureKind.Continuous], Kinds(report));
        Assert.Equal((2, null), (report.NumberOfClusters, report.DegreesOfFreedom));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.8)]
    public void UnrelatedZerosMakeNoClusters(double share)
    {
        int[] groups = Runs(500, 400);
        object?[][] rows = Rows(1, groups, (group, random) =>
            [
                random.NextNormal(8 * group),
                .. Enumerable
                    .Range(0, 3)
                    .Select(_ => (object?)(random.NextDouble() < share ? 0 : Math.Round(LogNormal.Sample(random, 4, 0.8), 2))),
            ]
        );

        var (model, report) = Fit(rows);

        SameClusters(groups, Clusters(model, rows), allowed: 1);
        Assert.All(report.Features.Skip(1), feature => Assert.Equal(0, feature.Pile));
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(3)]
    [InlineData(8)]
    [InlineData(40)]
    public void CountsOfOneGroupAreOneCluster(double mean) =>
        Assert.Equal(
            1,
            Fit(
                Rows(1, Runs(2000), (_, random) => [.. Enumerable.Range(0, 3).Select(_ => (object?)Poisson.Sample(random, mean))])
            ).Model.NumberOfClusters
        );

    [Fact]
    public void ALoneFeatureOfFewValuesKeepsItsOrder()
    {
        int[] groups = Runs(100, 100);
        object?[][] rows = Rows(1, groups, (group, random) => [100 * group + Binomial.Sample(random, 0.5, 4)]);

        SameClusters(groups, Clusters(Fit(rows, 2).Model, rows));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(null)]
    public void RescalingColumnsAndRenamingLevelsChangeNothing(int? size)
    {
        object?[][] rows = Customers(missing: 0.03),
            changed =

            [
                .. rows.Select(
                    object?[] (row) =>
                        [
                            (double?)row[0] * 12 + 1900,
                            (double?)row[1] / 1000,
                            (double?)row[2] * 1e6,
                            (double?)row[3] * -3,
                            (6 - (int?)row[4]) * 0.1,
                            row[5] is string region ? $"{(char)('Z' - region[0] + 'A')} side" : null,
                            row[6] is bool member ? (member ? "no" : "yes") : null,
                        ]
                ),
            ];

        var (before, after) = (Fit(rows, size).Model, Fit(changed, size).Model);

        Near(rows.SelectMany(before.Posteriors), changed.SelectMany(after.Posteriors), 1e-6);
    }

    [Fact]
    public void WeightsCountAsCopiesOfTheRowsOfAContingencyTable()
    {
        object?[][] rows = Rows(1, Runs(900, 600), (group, random) =>
            [.. Enumerable.Range(0, 5).Select(_ => (object?)(random.NextDouble() < 0.15 + 0.7 * group ? "yes" : "no"))]
        );
        var cells = rows.GroupBy(row => string.Join(',', row)).ToArray();

        var (copies, weighted) = (
            Fit(rows),
            TableMixture.Fit(
                new(["A", "B", "C", "D", "E"], cells.Select(cell => cell.First()))
                {
                    Weights = cells.Select(cell => (double)cell.Count()),
                }
            )
        );

        Assert.Equal(2, weighted.Model.NumberOfClusters);
        Near(copies.Report.Bic, weighted.Report.Bic, 1e-6);
        Near(rows.SelectMany(copies.Model.Posteriors), rows.SelectMany(weighted.Model.Posteriors), 1e-3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void AFewLabelsGiveTheClustersTheirPlaces(int firstColumn)
    {
        object?[][] rows = [.. Customers().Select(row => row[firstColumn..])];
        int[] places = [.. Segments.Select(segment => (segment + 1) % 3)];

        MixtureModel model = TableMixture
            .Fit(new(CustomerColumns[firstColumn..], rows) { Labels = places.Select((place, row) => row % 20 == 0 ? place : -1) })
            .Model;

        // The last three columns alone leave a fifth of the rows in doubt.
        Assert.InRange(
            Clusters(model, rows).Where((cluster, row) => cluster != places[row]).Count(),
            0,
            firstColumn == 0 ? 1 : 120
        );
    }

    [Theory]
    [InlineData(MixtureSolver.Em)]
    [InlineData(MixtureSolver.Cemm)]
    public void NeitherThreadsNorSpillingChangeABit(MixtureSolver solver)
    {
        object?[][] rows = Customers(missing: 0.02, segments: Runs(12_000, 9000, 6000));
        TableFit FitWith(int threads, long? budget) =>
            TableMixture.Fit(
                TableOf(rows),
                new()
                {
                    NumberOfClusters = 3,
                    Solver = solver,
                    NumberOfThreads = threads,
                    MemoryBudgetMb = budget,
                }
            );

        var (model, report) = FitWith(threads: 1, budget: null);

        Assert.Equal(model.ToJson(), FitWith(threads: 5, budget: 1).Model.ToJson());
        Near(rows.Sum(model.LogDensity), report.LogLikelihood, 1e-12);
    }

    [Fact]
    public void AWideVectorIsSearchedInOneUnitWithFactors()
    {
        GaussianMixtureModel truth = RandomAnalysers(3, 80, 2, 12, seed: 1);
        double[][] vectors = truth.Sample(450, seed: 1);
        object?[][] rows = [.. vectors.Select(object?[] (vector) => [vector, $"kind {truth.Predict(vector)}"])];

        var (model, report) = Fit(rows, 3);

        Assert.Equal(2, report.NumberOfFactors);
        SameClusters(Labels(truth, vectors), Clusters(model, rows));
        Near(rows.Sum(model.LogDensity), report.LogLikelihood, 1e-10);
        Assert.Equal(model.Predict(rows[0]), model.Predict([.. new object?[80], rows[0][1]]));
    }
}
