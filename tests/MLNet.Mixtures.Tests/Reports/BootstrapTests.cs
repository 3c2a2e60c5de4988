using Microsoft.ML;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

public sealed class BootstrapTests
{
    private static readonly double[][] Blobs3 = ThreeBlobs();
    private static readonly MixtureFit Fit3 = GaussianMixture.Fit(Blobs3);

    private static BootstrapOptions Refits => new() { NumberOfSearches = 0 };

    private static BootstrapOptions Quick => new() { NumberOfResamples = 20, NumberOfSearches = 4 };

    /// <summary>With 2,000 and 4,000 resamples, two errors differ by about 2% and two ends by 0.07 errors.</summary>
    [Theory]
    [InlineData(0, CovarianceType.Full)]
    [InlineData(1, CovarianceType.Tied)]
    [InlineData(2, CovarianceType.Tied)]
    public void ErrorsAndIntervalsAreThoseOfMclustBootstrap(int index, CovarianceType structure)
    {
        var expected = Reference("mclust-bootstrap.json")["cases"]![index]!;
        double[][] rows = Csv((string)expected["file"]!);
        MixtureFit fit = GaussianMixture.Fit(
            rows,
            new() { NumberOfClusters = (int)expected["clusters"]!, Covariance = structure }
        );

        ParameterEstimate[] all = All(fit.Bootstrap(rows, new() { NumberOfResamples = 2000, NumberOfSearches = 0 }));

        double[] errors = Flatten(expected["errors"]),
            lows = Flatten(expected["lows"]),
            highs = Flatten(expected["highs"]);
        Near(errors.Select(_ => 1.0), all.Select((each, i) => each.StandardError / errors[i]), 0.08);
        Near(errors.Select(_ => 0.0), all.Select((each, i) => (each.Low - lows[i]) / errors[i]), 0.35);
        Near(errors.Select(_ => 0.0), all.Select((each, i) => (each.High - highs[i]) / errors[i]), 0.35);
        Assert.Equal(
            fit.Model.Components.SelectMany(component => component.Mean.Prepend(component.Weight)),
            all.Select(each => each.Value)
        );
    }

    [Fact]
    public void IntervalsCoverTheTruth()
    {
        GaussianMixtureModel truth = Model(Gaussian(0.7, [0, 0], 1), Gaussian(0.3, [4, 1], 1, 0.5, 0.5, 2));
        double[] values = [0.7, 0, 0, 0.3, 4, 1];
        IEnumerable<bool> Covered(int seed)
        {
            double[][] rows = truth.Sample(250, seed * 7919);
            MixtureFit fit = GaussianMixture.Fit(rows, new() { NumberOfClusters = 2, Covariance = CovarianceType.Full });
            return All(
                    fit.Bootstrap(
                        rows,
                        new()
                        {
                            NumberOfResamples = 200,
                            NumberOfSearches = 0,
                            Seed = seed,
                        }
                    )
                )
                .Zip(values, (each, value) => each.Low <= value && value <= each.High);
        }

        Assert.InRange(Enumerable.Range(1, 200).SelectMany(Covered).Average(covered => covered ? 1 : 0), 0.92, 0.98);
    }

    [Fact]
    public void RealClustersAreStableAndThePiecesOfOneAreNot()
    {
        double[][] ball = Blobs(1, (400, [0, 0, 0], 1), (100, [20, 0, 0], 1));

        MixtureBootstrap clear = Fit3.Bootstrap(Blobs3, Quick),
            pieces = GaussianMixture
                .Fit(ball, new() { NumberOfClusters = 6, Covariance = CovarianceType.TiedSpherical })
                .Bootstrap(ball, new() { NumberOfResamples = 2, NumberOfSearches = 10 });

        Assert.All(clear.Clusters, cluster => Assert.InRange(cluster.Stability, 0.99, 1));
        Assert.Equal([KeyValuePair.Create(3, 1.0)], clear.NumberOfClustersShares);
        Assert.Empty(clear.Warnings);
        Assert.InRange(pieces.Clusters.Min(cluster => cluster.Stability), 0, 0.6);
        Assert.Equal([6], pieces.NumberOfClustersShares.Keys);
    }

    [Fact]
    public void ADoubtfulSizeIsChosenOnlySomeOfTheTime()
    {
        double[][] rows = Csv("faithful.csv");

        MixtureBootstrap bootstrap = GaussianMixture.Fit(rows).Bootstrap(rows);

        Assert.InRange(bootstrap.NumberOfClustersShares[2], 0.1, 0.9);
        Assert.InRange(bootstrap.NumberOfClustersShares[3], 0.1, 0.9);
        Near(1, bootstrap.NumberOfClustersShares.Values.Sum(), 1e-12);
        Assert.Matches(@"Cluster 2: 36% \(\d\d% to 4\d%\), stability 0\.9\d", $"{bootstrap}");
    }

    [Fact]
    public void ASeedGivesTheSameBitsOnAnyThreadsAndOnDisk()
    {
        double[][] rows = Blobs(1, (40_000, [0, 0, 0, 0], 1), (20_000, [9, 0, 0, 0], 1));
        MixtureFit fit = GaussianMixture.Fit(rows, new() { NumberOfClusters = 2, Covariance = CovarianceType.Diagonal });
        double[] Run(int seed, int threads, long? budget) =>
            Figures(
                fit.Bootstrap(
                    rows,
                    new()
                    {
                        NumberOfResamples = 6,
                        NumberOfSearches = 2,
                        Seed = seed,
                        NumberOfThreads = threads,
                        MemoryBudgetMb = budget,
                    }
                )
            );

        Assert.Equal(Run(1, threads: 1, budget: null), Run(1, threads: 5, budget: 1));
        Assert.NotEqual(Run(1, threads: 2, budget: null), Run(2, threads: 2, budget: null));
    }

    [Fact]
    public void ProgressRisesToOneAndCancellingStopsIt()
    {
        using var source = new CancellationTokenSource();
        List<double> whole = [],
            cut = [];
        void Cancel(double share)
        {
            cut.Add(share);
            source.Cancel();
        }

        Fit3.Bootstrap(
            Blobs3,
            new()
            {
                NumberOfResamples = 20,
                NumberOfSearches = 3,
                Progress = new Listener<double>(whole.Add),
            }
        );
        Fails<OperationCanceledException>(() =>
            Fit3.Bootstrap(
                Blobs3,
                new()
                {
                    NumberOfThreads = 2,
                    Progress = new Listener<double>(Cancel),
                    CancellationToken = source.Token,
                }
            )
        );

        Assert.Equal((23, 1), (whole.Count, whole[^1]));
        Assert.Equal(whole.Distinct().Order(), whole);
        Assert.InRange(cut.Count, 1, 2);
    }

    [Theory]
    [InlineData(WeightKind.Frequency, 100, 0.1)]
    [InlineData(WeightKind.Frequency, 1e6, 0.001)]
    [InlineData(WeightKind.Sampling, 100, 1)]
    public void AWeightThatCountsRowsNarrowsTheErrorAndASamplingWeightDoesNot(WeightKind kind, double weight, double factor)
    {
        var data = new TrainingData(Blobs3) { Weights = Blobs3.Select(_ => weight) };

        MixtureFit fit = GaussianMixture.Fit(data, new() { InitialModel = Fit3.Model, WeightKind = kind });

        Near(1, fit.Bootstrap(data, Refits).Clusters[0].Weight.StandardError / (factor * Math.Sqrt(0.4 * 0.6 / 300)), 0.12);
    }

    [Fact]
    public void WhatIsFixedOrConstantHasNoErrorAndOutliersThatAreTrimmedAddNone()
    {
        double[][] constant = [.. Blobs3.Select(row => (double[])[7, .. row])],
            dirty = [.. Blobs3, .. Blobs(2, (6, [0, 0], 1000))];
        var held = new MixtureOptions
        {
            InitialModel = Fit3.Model,
            FixedParameters = new Dictionary<int, ComponentParameters> { [1] = ComponentParameters.Mean },
        };

        MixtureBootstrap[] results =
        [
            GaussianMixture.Fit(Blobs3, held).Bootstrap(Blobs3, Quick),
            GaussianMixture.Fit(constant).Bootstrap(constant, Quick),
            GaussianMixture.Fit(dirty, new() { NumberOfClusters = 3, TrimmedFraction = 0.08 }).Bootstrap(dirty, Quick),
        ];

        Near([0, 0], [results[0].Clusters[1].Means[0]!.StandardError, results[1].Clusters[1].Means[0]!.StandardError], 1e-12);
        Assert.All(results, result => Assert.InRange(result.Clusters[0].Means[1]!.StandardError, 0.05, 0.2));
        Assert.All(results, result => Assert.Empty(result.Warnings));
    }

    [Fact]
    public void OtherRowsAndTinyClustersAreWarnedOf()
    {
        double[][] moved = [.. Blobs3.Select(row => (double[])[row[0] + 1, row[1]])],
            tiny = Blobs(1, (100, [0], 1), (4, [30], 1));

        MixtureBootstrap other = Fit3.Bootstrap(moved, Refits);

        Assert.Equal(WarningKind.OtherRows, other.WarningDetails.Single().Kind);
        Near(Fit3.Model.Components[0].Mean[0] + 1, other.Clusters[0].Means[0]!.Value, 1e-3);
        Assert.Equal(WarningKind.OtherRows, Fit3.Bootstrap([.. Blobs3, .. Blobs3], Refits).WarningDetails.Single().Kind);
        Warns(
            GaussianMixture.Fit(tiny, new() { NumberOfClusters = 2 }).Bootstrap(tiny, Refits).Warnings,
            "Under 10 rows",
            "Cluster 2"
        );
        Warns(
            GaussianMixture
                .Fit(
                    tiny,
                    new()
                    {
                        NumberOfClusters = 2,
                        Covariance = CovarianceType.Full,
                        Regularization = 0,
                    }
                )
                .Bootstrap(tiny, Refits)
                .Warnings,
            "of 400 refits failed",
            "collapsed"
        );
    }

    [Fact]
    public void BadInputIsRefusedWithTheRemedy()
    {
        Fails<ArgumentException>(() => Fit3.Bootstrap(Iris), "4 features", "model has 2");
        Fails<ArgumentException>(() => Fit3.Bootstrap(Blobs3, new() { Confidence = 95 }), "Confidence is 95", "0.95");
        Fails<ArgumentException>(() => Fit3.Bootstrap(Blobs3, new() { NumberOfResamples = 1 }), "at least 2");
        Fails<InvalidOperationException>(() => Fit3.Bootstrap(Blobs3[..0]), "row");
        Fails<ArgumentException>(
            () =>
                Fit(Customers(), 1)
                    .Bootstrap(
                        TableOf([
                            [1, 2],
                        ])
                    ),
            "the same columns"
        );
    }

    [Fact]
    public void ATablesErrorsAreThoseOfEachSegmentsOwnMeans()
    {
        object?[][] rows = Customers(missing: 0.02);

        MixtureBootstrap bootstrap = Fit(rows, 3).Bootstrap(TableOf(rows), new() { NumberOfSearches = 2 });

        foreach (var (segment, cluster) in bootstrap.Clusters.Index())
        {
            Assert.Null(cluster.Means[5]);
            Assert.InRange(cluster.Stability, 0.98, 1);
            foreach (int f in new[] { 0, 1, 2, 3, 4, 6 })
            {
                double[] own =
                [
                    .. rows.Where((row, i) => Segments[i] == segment && row[f] is not null)
                        .Select(row => Convert.ToDouble(row[f], null)),
                ];
                double error = Math.Sqrt(own.Average(value => Math.Pow(value - own.Average(), 2)) / own.Length);
                Near(0, (cluster.Means[f]!.Value - own.Average()) / error, 0.5);
                Near(1, cluster.Means[f]!.StandardError / error, 0.2);
            }
        }
    }

    [Fact]
    public void ShapesAreStableAndARegroupedModelIsSearchedForAsSuch()
    {
        object?[][] rows = ShapeSamples.Moons(Runs(300, 250));
        TableFit fit = Fit(rows);

        Assert.All(fit.Bootstrap(TableOf(rows), Quick).Clusters, cluster => Assert.InRange(cluster.Stability, 0.98, 1));
        Assert.Equal([4], fit.WithNumberOfClusters(4).Bootstrap(TableOf(rows), Quick).NumberOfClustersShares.Keys);
    }

    [Fact]
    public void ALoadedTransformerRepeatsTheFitThatWasAskedFor()
    {
        var context = new MLContext(seed: 1);
        IDataView numbers = context.View(Iris),
            customers = Customer.View(context);
        var gaussian = context
            .Clustering.Trainers.GaussianMixture(
                new GaussianMixtureTrainer.Options
                {
                    MaximumNumberOfClusters = 4,
                    Covariance = CovarianceType.Spherical,
                    Prior = new() { Shrinkage = 2 },
                    NumberOfStarts = 2,
                }
            )
            .Fit(numbers);
        var table = context
            .Clustering.Trainers.Mixture(
                new MixtureTrainer.Options
                {
                    InputColumnNames = CustomerColumns,
                    NumberOfClusters = 2,
                    AnyShape = false,
                    HeavyTails = true,
                }
            )
            .Fit(customers);

        MixtureBootstrap first = ((GaussianMixtureTransformer)Views.Load(context.Save(gaussian, numbers.Schema))).Bootstrap(
                numbers,
                Quick
            ),
            second = ((MixtureTransformer)Views.Load(context.Save(table, customers.Schema))).Bootstrap(customers, Quick);

        Assert.Equal(Figures(gaussian.Bootstrap(numbers, Quick)), Figures(first));
        Assert.Equal(Figures(table.Bootstrap(customers, Quick)), Figures(second));
        Assert.Equal([4, 2], first.NumberOfClustersShares.Keys.Concat(second.NumberOfClustersShares.Keys));
        Assert.Empty(first.Warnings.Concat(second.Warnings));
    }

    [Theory]
    [InlineData(0, "0 (0 to 0)")]
    [InlineData(0.538f, "0.538 (0.538 to 0.538)")]
    public void AMeanOnAPointMassReadsAsThePointMassAndIsNotTakenForOtherRows(float pointMass, string expected)
    {
        double[][] rows = Make(1, Runs(300, 200), (group, random) =>
            [random.NextNormal(group), group == 0 ? pointMass : random.NextNormal(9)]
        );

        MixtureBootstrap bootstrap = GaussianMixture
            .Fit(rows, new() { NumberOfClusters = 2, Covariance = CovarianceType.Full })
            .Bootstrap(rows, Refits);

        Assert.Empty(bootstrap.Warnings);
        Assert.Equal(expected, $"{bootstrap.Clusters[0].Means[1]}");
    }

    private static ParameterEstimate[] All(MixtureBootstrap bootstrap) =>
        [.. bootstrap.Clusters.SelectMany(cluster => cluster.Means.Prepend(cluster.Weight)).OfType<ParameterEstimate>()];

    private static double[] Figures(MixtureBootstrap bootstrap) =>
        [
            .. All(bootstrap).SelectMany(each => new[] { each.Value, each.StandardError, each.Low, each.High }),
            .. bootstrap.Clusters.Select(cluster => cluster.Stability),
        ];
}
