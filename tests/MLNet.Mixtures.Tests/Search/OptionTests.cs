using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

/// <summary>Each option has its effect, and refuses a bad value by name.</summary>
public sealed class OptionTests
{
    private static readonly double[][] Close = Blobs(1, (1500, [0], 1), (1500, [2.5], 1));

    [Fact]
    public void TheLargestSizeAllowedIsKeptToAndWarnedOf()
    {
        var report = GaussianMixture.Fit(ThreeBlobs(), new() { MaximumNumberOfClusters = 2 }).Report;

        Assert.Equal(2, report.Candidates.Max(candidate => candidate.NumberOfClusters));
        Warns(report, "2 clusters", "MaximumNumberOfClusters");
    }

    [Fact]
    public void CriteriaDifferAsTheyShould()
    {
        int Size(double[][] rows, SelectionCriterion criterion) =>
            GaussianMixture.Fit(rows, new() { Criterion = criterion }).Report.NumberOfClusters;

        Assert.Equal((2, 1), (Size(Close, SelectionCriterion.Bic), Size(Close, SelectionCriterion.Icl)));
        Assert.True(Size(Iris, SelectionCriterion.Aic) > Size(Iris, SelectionCriterion.Bic));
    }

    [Fact]
    public void HeavyTailsGetFewerNestedComponentsUnlessAskedAndTrueNestingIsFound()
    {
        double[][] tailed = Blobs(
            1,
            [.. Enumerable.Range(0, 6).SelectMany(j => new[] { (200, new[] { 30.0 * j, 0 }, 1.0), (100, [30.0 * j, 0], 2) })]
        );

        Assert.InRange(
            GaussianMixture.Fit(tailed, new() { Covariance = CovarianceType.Spherical }).Report.NumberOfClusters,
            6,
            7
        );
        Assert.InRange(
            GaussianMixture
                .Fit(tailed, new() { Covariance = CovarianceType.Spherical, PreferDistinctClusters = false })
                .Report.NumberOfClusters,
            9,
            12
        );
        Assert.Equal(2, GaussianMixture.Fit(Blobs(1, (300, [0, 0], 1), (300, [0, 0], 4))).Report.NumberOfClusters);
    }

    [Fact]
    public void SeedsVaryAndMoreStartsFindMore()
    {
        double[][] noise = RandomModel(1, 4, 0, seed: 1).Sample(300, seed: 1);
        double[] Scores(int starts) =>
            [
                .. Enumerable
                    .Range(0, 8)
                    .Select(seed =>
                        GaussianMixture
                            .Fit(
                                noise,
                                new()
                                {
                                    NumberOfClusters = 4,
                                    Covariance = CovarianceType.Full,
                                    Seed = seed,
                                    NumberOfStarts = starts,
                                }
                            )
                            .Report.Candidates[0]
                            .Score
                    ),
            ];

        Assert.True(Scores(1).Distinct().Count() > 1);
        Assert.True(Scores(30).Average() < Scores(1).Average());
    }

    [Fact]
    public void TheCycleLimitReturnsTheModelWithAWarning() => Assert.All(Enum.GetValues<MixtureSolver>(), solver =>
        {
            var report = GaussianMixture
                .Fit(
                    Close,
                    new()
                    {
                        NumberOfClusters = 2,
                        MaximumNumberOfIterations = 2,
                        Solver = solver,
                    }
                )
                .Report;
            Assert.Equal((2, false, solver), (report.Iterations, report.Converged, report.Solver));
            Warns(report, "MaximumNumberOfIterations");
        });

    [Fact]
    public void ALooserToleranceStopsSoonerAndZeroNever()
    {
        int Cycles(double tolerance) =>
            GaussianMixture
                .Fit(
                    Close,
                    new()
                    {
                        InitialModel = StartAt([0], [1]),
                        OptimizationTolerance = tolerance,
                        Accelerate = false,
                    }
                )
                .Report.Iterations;

        Assert.True(Cycles(1e-2) < Cycles(1e-8));
        Assert.Equal(1000, Cycles(0));
    }

    [Fact]
    public void TheFloorIsRelativeToTheDataAndLeavesSoundVariancesAlone()
    {
        double Variance(double floor) =>
            GaussianMixture
                .Fit(
                    [
                        [-100.0],
                        [100.0],
                    ],
                    new() { NumberOfClusters = 1, Regularization = floor }
                )
                .Model.Components[0]
                .Covariance[0, 0];

        Near([1e4, 1e4, 3e4], [Variance(0), Variance(0.1), Variance(3)], 1e-12);
    }

    [Fact]
    public void ProgressTellsOfTheSearchAndEachCycle()
    {
        List<MixtureProgress> seen = [];

        var report = GaussianMixture.Fit(Close, new() { Progress = new Listener(seen.Add) }).Report;

        Assert.Contains(seen, progress => progress.IsSearching);
        Assert.Equal(
            report.LogLikelihoodTrace.Skip(1),
            seen.Where(progress => !progress.IsSearching).Select(progress => progress.LogLikelihood)
        );
    }

    [Fact]
    public void CancellationEndsTheFit()
    {
        using var source = new CancellationTokenSource();
        var options = new MixtureOptions { CancellationToken = source.Token, Progress = new Listener(_ => source.Cancel()) };

        Assert.Throws<OperationCanceledException>(() => GaussianMixture.Fit(Close, options));
    }

    [Theory]
    [InlineData(nameof(MixtureOptions.NumberOfClusters), 0)]
    [InlineData(nameof(MixtureOptions.MaximumNumberOfClusters), 0)]
    [InlineData(nameof(MixtureOptions.Covariance), (CovarianceType)99)]
    [InlineData(nameof(MixtureOptions.Criterion), (SelectionCriterion)9)]
    [InlineData(nameof(MixtureOptions.WeightKind), (WeightKind)2)]
    [InlineData(nameof(MixtureOptions.NumberOfStarts), -1)]
    [InlineData(nameof(MixtureOptions.Solver), (MixtureSolver)3)]
    [InlineData(nameof(MixtureOptions.TrimmedFraction), 0.6)]
    [InlineData(nameof(MixtureOptions.MaximumNumberOfIterations), 0)]
    [InlineData(nameof(MixtureOptions.OptimizationTolerance), double.NaN)]
    [InlineData(nameof(MixtureOptions.Regularization), -1.0)]
    [InlineData(nameof(MixtureOptions.NumberOfThreads), 0)]
    [InlineData(nameof(MixtureOptions.MemoryBudgetMb), 0L)]
    [InlineData(nameof(MixtureOptions.TemporaryDirectory), "no such directory")]
    public void ABadValueIsRefusedByName(string option, object value)
    {
        var options = new MixtureOptions();
        typeof(MixtureOptions).GetProperty(option)!.SetValue(options, value);

        Assert.Equal(option, Fails<ArgumentOutOfRangeException>(() => GaussianMixture.Fit(Close, options), "must be").ParamName);
    }

    [Fact]
    public void WhatOnlyATableCanHaveIsRefusedForPlainNumbers()
    {
        Fails<ArgumentOutOfRangeException>(
            () => GaussianMixture.Fit(Iris, new TableOptions { HeavyTails = true }),
            "HeavyTails",
            "TableMixture"
        );
        Fails<ArgumentOutOfRangeException>(
            () => GaussianMixture.Fit(Iris, new TableOptions { AnyShape = true }),
            "AnyShape",
            "TableMixture"
        );
        Fails<ArgumentOutOfRangeException>(
            () =>
                GaussianMixture.Fit(
                    Iris,
                    new TableOptions { FeatureKinds = new Dictionary<string, FeatureKind> { ["A"] = FeatureKind.Skewed } }
                ),
            "FeatureKinds",
            "TableMixture"
        );
        Near(
            GaussianMixture.Fit(Iris).Model,
            GaussianMixture.Fit(Iris, new TableOptions { HeavyTails = false, AnyShape = false }).Model,
            0
        );
    }

    [Fact]
    public void OptionsThatDisagreeAreRefused()
    {
        var held = new Dictionary<int, ComponentParameters> { [1] = ComponentParameters.All };

        Fails<ArgumentException>(
            () => GaussianMixture.Fit(Close, new() { InitialModel = StartAt([0]), NumberOfClusters = 2 }),
            "NumberOfClusters is 2",
            "InitialModel"
        );
        Fails<ArgumentException>(() => GaussianMixture.Fit(Close, new() { FixedParameters = held }), "InitialModel");
        Fails<ArgumentException>(
            () => GaussianMixture.Fit(Close, new() { InitialModel = StartAt([0]), FixedParameters = held }),
            "component 1"
        );
    }
}
