using CsCheck;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

/// <summary>Inputs on which covariances become singular.</summary>
public sealed class CollapseTests
{
    private static readonly double[][] Spiked = [.. Blobs(1, (200, [0], 1)), .. Enumerable.Repeat<double[]>([12], 20)];

    /// <summary>Every solver with every structure, and the defaults.</summary>
    internal static IEnumerable<MixtureOptions> EveryWay(int? clusters) =>
        Methods()
            .Select(method => new MixtureOptions
            {
                NumberOfClusters = clusters,
                Solver = method.Solver,
                Covariance = method.Structure,
            })
            .Append(new() { NumberOfClusters = clusters });

    [Fact]
    public void ARepeatedValueGetsItsComponentAndAWarning() => Assert.All(EveryWay(2), options =>
        {
            var (model, report) = GaussianMixture.Fit(Spiked, options);
            Near([10.0 / 11, 1.0 / 11], model.Components.Select(component => component.Weight), 1e-6);
            Warns(report, WarningKind.VarianceFloor, "Cluster 2", "floor");
        });

    [Fact]
    public void ThreeDistinctPointsGiveThreeComponents() => Assert.All(EveryWay(6), options =>
        {
            var (model, report) = GaussianMixture.Fit(Blobs(1, (300, [0, 0], 0), (300, [1, 5], 0), (300, [4, 2], 0)), options);
            Near([1.0 / 3, 1.0 / 3, 1.0 / 3], model.Components.Select(component => component.Weight), 1e-9);
            Warns(report, "6 clusters", "only 3");
        });

    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    public void EqualRowsGiveOneComponent(int count) => Assert.All(EveryWay(3).Concat(EveryWay(null)), options =>
        {
            var model = GaussianMixture.Fit(Enumerable.Repeat<double[]>([0, 7.5], count), options).Model;
            Assert.Equal([0, 7.5], Assert.Single(model.Components).Mean);
            Assert.True(double.IsFinite(model.LogDensity([0, 7.5])));
        });

    [Theory]
    [InlineData("constant")]
    [InlineData("copy")]
    [InlineData("sum")]
    public void ARedundantColumnChangesNoPosterior(string kind)
    {
        double[][] rows = RandomModel(2, 2, 3, seed: 4).Sample(200, seed: 1);
        double[][] wider =
        [
            .. rows.Select(row =>
                (double[])
                    [
                        .. row,
                        kind switch
                        {
                            "constant" => 7,
                            "copy" => row[0],
                            _ => row[0] + row[1],
                        },
                    ]
            ),
        ];
        Assert.All(EveryWay(2).Append(new()), options =>
        {
            var (plain, (model, report)) = (
                GaussianMixture.Fit(rows, options).Model,
                GaussianMixture.Fit(new TrainingData(wider) { FeatureNames = ["a", "b", "c"] }, options)
            );
            Near(rows.SelectMany(row => plain.Posteriors(row)), wider.SelectMany(row => model.Posteriors(row)), 1e-7);
            Near(model.LogDensities(wider).Sum(), report.LogLikelihood, 1e-10);
            Warns(report, "feature 2 ('c')");
        });
    }

    [Fact]
    public void MoreFeaturesThanRowsFit()
    {
        double[][] rows = RandomModel(1, 40, 0, seed: 1).Sample(15, seed: 1);

        Assert.All(EveryWay(2), options =>
        {
            options.MaximumNumberOfIterations = 10;
            Assert.True(double.IsFinite(GaussianMixture.Fit(rows, options).Report.LogLikelihood));
        });
        Assert.InRange(GaussianMixture.Fit(rows).Report.ParameterCount, 41, 15 * 40 / 4);
    }

    [Theory]
    [InlineData(1, 200)]
    [InlineData(1, 3000)]
    [InlineData(3, 1000)]
    public void NoComponentWinsBySittingOnARating(int features, int count)
    {
        var random = new Random(count);
        double[] ratings = [1, 2, 2, 3, 3, 3, 4, 4, 4, 4, 5, 5, 5];
        double[][] rows = [.. Enumerable.Range(0, count).Select(_ => random.GetItems(ratings, features))];
        Assert.All(EveryWay(null).Where(options => options.Solver is null or MixtureSolver.Em), options =>
            Assert.All(GaussianMixture.Fit(rows, options).Model.Components, component =>
                Assert.InRange(component.Covariance.Diagonal().Minimum(), 0.05, 4)
            )
        );
    }

    [Fact]
    public void AStartWithAZeroWeightOrTwinsGivesAWarningAndNoNaN() => Assert.All(EveryWay(null), options =>
        {
            options.InitialModel = Model(Gaussian(0.5, [1, 1], 1), Gaussian(0.5, [1, 1], 1), Gaussian(0, [9, 1], 1));
            var (model, report) = GaussianMixture.Fit(ThreeBlobs(), options);
            Assert.All(Numbers(model).Append(report.LogLikelihood), value => Assert.True(double.IsFinite(value)));
            Warns(report, WarningKind.IdenticalStarts, "Clusters 1 and 2", "identical");
            Warns(report, WarningKind.EmptyCluster, "Cluster 3", "zero weight");
        });

    [Fact]
    public void WithNoFloorACollapseNamesTheComponentAndTheRemedy() => Assert.All(Enum.GetValues<MixtureSolver>(), solver =>
        {
            Fails<InvalidOperationException>(
                () =>
                    GaussianMixture.Fit(
                        Spiked,
                        new()
                        {
                            InitialModel = StartAt([0], [12]),
                            Solver = solver,
                            Regularization = 0,
                        }
                    ),
                "Cluster 2",
                "Regularization"
            );
            Fails<InvalidOperationException>(
                () =>
                    GaussianMixture.Fit(
                        Spiked,
                        new()
                        {
                            NumberOfClusters = 2,
                            Covariance = CovarianceType.Full,
                            Regularization = 0,
                        }
                    ),
                "collapsed"
            );
        });

    [Fact]
    public void AnyShapeScaleOrDegeneracyGivesAValidModel()
    {
        var cases = Gen.Select(
            Gen.Int[1, 120],
            Gen.Int[0, 7].Array[1, 6],
            Gen.Int[0, 6],
            Gen.Int[-1, 15],
            Gen.Int[0, 2],
            Gen.Int[0, 1_000_000]
        );
        var generator = new PCG(1, 1);
        int rounds = int.Parse(Environment.GetEnvironmentVariable("MIXTURES_FUZZ_ROUNDS") ?? "400", provider: null);
        Assert.All(Enumerable.Range(0, rounds).Select(_ => cases.Generate(generator, null, out var _)), each =>
        {
            var (count, columns, clusters, structure, solver, seed) = each;

            // Some are wide enough for the default search to try factors.
            bool wide = seed % 8 == 1 && structure is < 0 or > 13;
            double[][] rows = Awkward(
                count,
                wide ? [.. Enumerable.Range(0, 20).Select(f => columns[f % columns.Length])] : columns,
                seed
            );
            var options = new MixtureOptions
            {
                NumberOfClusters = clusters > 0 ? clusters : null,
                Covariance = structure >= 0 ? (CovarianceType)structure : null,
                Solver = (MixtureSolver)solver,
                TrimmedFraction = seed % 7 == 0 ? 0.2 : 0,
                Criterion = (SelectionCriterion)(seed % 4),
                Seed = seed,
            };

            var (model, report) = GaussianMixture.Fit(rows, options);

            // Reading the model back checks its weights and that every covariance is positive definite.
            Assert.Equal(Numbers(model), Numbers(GaussianMixtureModel.FromJson(model.ToJson())));
            Assert.All(rows, row => Near(1, model.Posteriors(row).Sum(), 1e-9));
            Assert.True(double.IsFinite(report.Bic));
            if (options.TrimmedFraction == 0)
                Near(model.LogDensities(rows).Sum(), report.LogLikelihood, 1e-6);
            if (seed % 5 == 0)
                Assert.True(double.IsFinite(GaussianMixture.FitDetector(rows).Score(rows[0])));
        });
    }

    [Fact]
    public void AFeatureThatAComponentNeverSeesKeepsItsVariance()
    {
        double[][] rows = Awkward(6, [.. Enumerable.Range(0, 20).Select(f => f % 2 == 0 ? 6 : 0)], seed: 120753);
        var options = new MixtureOptions
        {
            NumberOfClusters = 3,
            Covariance = CovarianceType.Factor,
            Criterion = SelectionCriterion.Icl,
            Seed = 120753,
        };

        GaussianMixtureModel model = GaussianMixture.Fit(rows, options).Model;

        // No column's scale is over 1e12.
        Assert.InRange(model.Variances.Max(), 0, 1e27);
    }

    /// <summary>Each column is of one of eight awkward kinds, at its own scale and offset, and some rows are repeated.</summary>
    private static double[][] Awkward(int count, int[] kinds, int seed)
    {
        var random = new Random(seed);
        double[][] rows = RandomModel(3, kinds.Length, 4, seed).Sample(count, seed);
        foreach (var (f, kind) in kinds.Index())
        {
            var (scale, offset) = (Math.Pow(10, random.Next(-3, 4) * (seed % 3 == 0 ? 4 : 1)), random.Next(3) == 0 ? 1e6 : 0);
            foreach (var (i, row) in rows.Index())
            {
                row[f] =
                    kind == 4 && f > 0
                        ? row[0] - 2 * row[f - 1]
                        : scale
                            * (
                                offset
                                + kind switch
                                {
                                    1 => 3,
                                    2 => Math.Round(row[f] / 2),
                                    3 => random.Next(10) == 0 ? 1 : 0,
                                    5 => i == 1 ? 1e9 : row[f],
                                    6 => i > 0 && random.Next(3) == 0 ? double.NaN : row[f],
                                    7 => 1e7 * (i % 3) + row[f],
                                    _ => row[f],
                                }
                            );
            }
        }

        return [.. rows.Select((row, i) => seed % 2 == 0 ? rows[i / 4] : row)];
    }
}
