using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using static MLNet.Mixtures.Tests.CollapseTests;

namespace MLNet.Mixtures.Tests;

/// <summary>Finding the best optimum, size and structure.</summary>
public sealed class SearchTests
{
    [Theory]
    [InlineData("iris.csv", 3, CovarianceType.Full, -180.186, 44, 580.84)]
    [InlineData("iris.csv", 3, CovarianceType.Tied, -256.354, 24, 632.96)]
    [InlineData("faithful.csv", 2, CovarianceType.Full, -1130.264, 11, 2322.19)]
    public void KnownOptimaAreFound(
        string file,
        int clusters,
        CovarianceType structure,
        double logLikelihood,
        int parameters,
        double bic
    )
    {
        for (int seed = 0; seed < 30; seed++)
        {
            var report = GaussianMixture
                .Fit(
                    Csv(file),
                    new()
                    {
                        NumberOfClusters = clusters,
                        Covariance = structure,
                        Seed = seed,
                        Solver = (MixtureSolver)(seed % 3),
                    }
                )
                .Report;

            Assert.Equal(logLikelihood, report.LogLikelihood, 0.001);
            Assert.Equal(bic, report.Bic, 0.01);
            Assert.Equal(parameters, report.ParameterCount);
        }
    }

    [Fact]
    public void OnIrisItChoosesWhatMclustChoosesAndReportsTheWinner()
    {
        var (model, report) = GaussianMixture.Fit(Iris);

        Assert.Equal((2, CovarianceType.VEV), (report.NumberOfClusters, report.Covariance));
        Assert.Equal(561.7285, report.Bic, 0.001);
        Near(model.LogDensities(Iris).Sum(), report.LogLikelihood, 1e-12);
        Assert.Equal(report.Bic, report.Candidates[0].Bic);
        Assert.Equal(report.Bic, report.Candidates.Where(candidate => !candidate.IsDegenerate).Min(candidate => candidate.Bic));
        Assert.InRange(report.Candidates.DistinctBy(candidate => candidate.NumberOfClusters).Count(), 3, 10);
        Assert.Equal(
            model.Components.Select(component => component.Weight).OrderDescending(),
            model.Components.Select(component => component.Weight)
        );
    }

    [Theory]
    [InlineData(0, 500)]
    [InlineData(0.5, 500)]
    [InlineData(0.8, 100)]
    public void LongThinParallelClustersAreFoundAlongTheirLength(double angle, int count)
    {
        var (sin, cos) = Math.SinCos(angle);
        for (int seed = 0; seed < 5; seed++)
        {
            double[][] rows =
            [
                .. Blobs(seed, (count, [0, 0], 1), (count, [0, 10], 1))
                    .Select(row => new[] { 100 * row[0] * cos - row[1] * sin, 100 * row[0] * sin + row[1] * cos }),
            ];

            SameClusters(Runs(count, count), Labels(GaussianMixture.Fit(rows, new() { Seed = seed }).Model, rows));
            SameClusters(
                Runs(count, count),
                Labels(GaussianMixture.Fit(rows, new() { Seed = seed, NumberOfClusters = 2 }).Model, rows)
            );
        }
    }

    [Fact]
    public void AClusterOfOneRowInAHundredIsFound()
    {
        double[][] rows = Blobs(1, (1200, [0, 0], 1), (780, [10, 0], 1), (20, [4, 9], 0.7));

        Assert.All(EveryWay(3).Append(new()), options =>
            SameClusters(Runs(1200, 780, 20), Labels(GaussianMixture.Fit(rows, options).Model, rows))
        );
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void ARareClusterSurvivesTheSamplingOfLargeSortedData(int? clusters)
    {
        double[][] rows = Blobs(1, (200_000, [0, 0, 0], 1), (30, [6, 12, 0], 0.5), (100_000, [12, 0, 0], 1));
        for (int seed = 0; seed < 3; seed++)
        {
            SameClusters(
                Runs(200_000, 30, 100_000),
                Labels(GaussianMixture.Fit(rows, new() { NumberOfClusters = clusters, Seed = seed }).Model, rows)
            );
        }
    }

    [Theory]
    [InlineData(SelectionCriterion.Bic)]
    [InlineData(SelectionCriterion.Icl)]
    [InlineData(SelectionCriterion.MinimumMessageLength)]
    public void ManyClustersAreCounted(SelectionCriterion criterion)
    {
        double[][] rows = Blobs(
            1,
            [.. Enumerable.Range(0, 30).Select(j => (60 + 3 * j, new double[] { j % 6 * 7, j / 6 * 7 }, 1.0))]
        );

        Assert.Equal(30, GaussianMixture.Fit(rows, new() { Criterion = criterion }).Report.NumberOfClusters);
    }

    [Theory]
    [InlineData(10, 10)]
    [InlineData(30, 1)]
    public void EvenlySpacedClustersAreCountedThoughNoSingleSplitPays(int across, int down)
    {
        double[][] rows = Blobs(
            1,
            [.. Enumerable.Range(0, across * down).Select(j => (1000, new double[] { j % across * 4, j / across * 4 }, 1.0))]
        );

        Assert.Equal(across * down, GaussianMixture.Fit(rows).Report.NumberOfClusters);
    }

    [Fact]
    public void TheCandidatesOfEverySampleAreListedOnOneScale()
    {
        double[][] rows = RandomModel(4, 2, 12, seed: 3).Sample(60_000, seed: 1);

        IReadOnlyList<MixtureCandidate> candidates = GaussianMixture.Fit(rows).Report.Candidates;

        Assert.Equal(candidates.Select(candidate => candidate.Score).Order(), candidates.Select(candidate => candidate.Score));
        Assert.Equal(
            candidates.Count,
            candidates.DistinctBy(candidate => (candidate.NumberOfClusters, candidate.Covariance)).Count()
        );
        Near(
            GaussianMixture.Fit(rows, new() { NumberOfClusters = 2, Covariance = CovarianceType.Full }).Report.LogLikelihood,
            candidates.Single(candidate => candidate is { NumberOfClusters: 2, Covariance: CovarianceType.Full }).LogLikelihood,
            0.01
        );
    }

    [Fact]
    public void FullCovariancesOnFewRowsReachTheOptimumOfTheTrueGroups()
    {
        int[] groups = Runs(60, 70, 50);
        int reached = Enumerable
            .Range(0, 10)
            .Count(seed =>
            {
                double[][] rows = Make(seed, groups, (j, random) =>
                    [.. Enumerable.Range(0, 13).Select(f => random.NextNormal(f % 3 == j ? 1.7 : 0, 1 + f / 8.0))]
                );
                var options = new MixtureOptions { NumberOfClusters = 3, Covariance = CovarianceType.Full };
                double found = GaussianMixture.Fit(rows, options).Report.LogLikelihood;
                options.InitialModel = GaussianMixture.Fit(new TrainingData(rows) { Labels = groups }, options).Model;
                return found > GaussianMixture.Fit(rows, options).Report.LogLikelihood - 0.2;
            });

        Assert.InRange(reached, 9, 10);
    }

    [Fact]
    public void WithTheSizeGivenItIsAsGoodAsStartingFromTheTruth()
    {
        for (int seed = 0; seed < 10; seed++)
        {
            var truth = RandomModel(12, 2 + seed % 4, 12, seed);
            double[][] rows = truth.Sample(3000, seed);

            double found = GaussianMixture
                .Fit(rows, new() { NumberOfClusters = 12, Covariance = CovarianceType.Full })
                .Report.LogLikelihood;
            Assert.InRange(
                (found - GaussianMixture.Fit(rows, new() { InitialModel = truth }).Report.LogLikelihood) / rows.Length,
                -0.001,
                0.02
            );
        }
    }

    [Theory]
    [InlineData(CovarianceType.TiedSpherical, new[] { 1.0 }, new[] { 1.0 })]
    [InlineData(CovarianceType.Spherical, new[] { 1.0 }, new[] { 4.0 })]
    [InlineData(CovarianceType.EVI, new[] { 1.0, 4 }, new[] { 4.0, 1 })]
    [InlineData(CovarianceType.VEE, new[] { 1, 0.8, 0.8, 1 }, new[] { 4, 3.2, 3.2, 4 })]
    public void TheTrueStructureIsChosen(CovarianceType expected, double[] first, double[] second)
    {
        var report = GaussianMixture
            .Fit(Model(Gaussian(0.5, [0, 0], first), Gaussian(0.5, [9, -5], second)).Sample(3000, seed: 1))
            .Report;

        Assert.Equal((2, expected), (report.NumberOfClusters, report.Covariance));
    }

    [Fact]
    public void WithOneFeatureAndOneComponentEveryStructureIsTheSame()
    {
        double[][] rows =
        [
            [1],
            [2],
            [6],
        ];
        Assert.All(EveryWay(1), options =>
        {
            var (model, report) = GaussianMixture.Fit(rows, options);
            Near([1, 3, 14.0 / 3], Numbers(model), 1e-14);
            Near(3 * Math.Log(2 * Math.PI * Math.E * 14 / 3) + 2 * Math.Log(3), report.Bic, 1e-14);
        });
    }

    [Fact]
    public void MessageLengthsPenaltyRemovesComponentsThatLoseTheirSupport()
    {
        double[][] rows = ThreeBlobs();
        LocalRows source = new TrainingData(rows).Collect(new(), SlabStore.InMemory());
        var rule = RuleFor(source, MatrixStructure.Of(CovarianceType.Spherical)) with { SupportPenalty = 8 };

        SolverRun run = new SolverRun(
            new CemmSolver(source, rule),
            StartAt([.. rows.Where((_, i) => i % 25 == 0)]).Mixture,
            accelerate: false
        ).Run(300, 0);

        Near([112.0 / 276, 92.0 / 276, 72.0 / 276], run.Mixture.ByFallingWeight().Select(component => component.Weight), 1e-6);
    }
}
