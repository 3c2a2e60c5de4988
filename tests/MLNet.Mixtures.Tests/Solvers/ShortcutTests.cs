using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Tests;

/// <summary>Shortlists and single precision, on rows enough for a fit to take them.</summary>
public sealed class ShortcutTests
{
    private static readonly GaussianMixtureModel Truth = RandomModel(48, 4, 12, seed: 1);
    private static readonly double[][] Rows = Truth.Sample(20_000, seed: 1);
    private static readonly GaussianMixtureModel Start = StartAt([
        .. Truth.Components.Select(each => each.Mean.Add(0.5).ToArray()),
    ]);

    public static TheoryData<MixtureSolver, CovarianceType> Kinds =>
        new()
        {
            { MixtureSolver.Em, CovarianceType.Full },
            { MixtureSolver.Em, CovarianceType.Diagonal },
            { MixtureSolver.Em, CovarianceType.TiedFactor },
            { MixtureSolver.Sage, CovarianceType.Full },
            { MixtureSolver.Sage, CovarianceType.VEI },
            { MixtureSolver.Cemm, CovarianceType.Diagonal },
            { MixtureSolver.Cemm, CovarianceType.Tied },
        };

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ARunEndsAtAFixedPointOfExactEmAndReportsItsExactLikelihood(MixtureSolver solver, CovarianceType structure)
    {
        var (model, report) = GaussianMixture.Fit(Rows, Accelerated(solver, structure));
        MixtureReport onward = GaussianMixture.Fit(Rows, Textbook(model, 5, MixtureSolver.Em, structure)).Report;

        Assert.True(report.Converged);
        Near(model.LogDensities(Rows).Sum(), report.LogLikelihood, 1e-13);
        Assert.InRange((onward.LogLikelihood - report.LogLikelihood) / Rows.Length, -1e-12, 1e-6);
        NeverFalls(report.LogLikelihoodTrace);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(6)]
    [InlineData(11)]
    public void ARunThatIsCutShortStillEndsOnAnExactPass(int cycles)
    {
        MixtureOptions options = Accelerated(MixtureSolver.Cemm, CovarianceType.Full);
        (options.MaximumNumberOfIterations, options.OptimizationTolerance) = (cycles, 0);

        var (model, report) = GaussianMixture.Fit(Rows, options);

        Assert.Equal((cycles + 1, false), (report.LogLikelihoodTrace.Count, report.Converged));
        Near(Start.LogDensities(Rows).Sum(), report.LogLikelihoodTrace[0], 1e-13);
        Near(model.LogDensities(Rows).Sum(), report.LogLikelihood, 1e-13);
    }

    [Fact]
    public void AToleranceFinerThanSinglesIsMetOnExactPasses()
    {
        MixtureOptions options = Accelerated(MixtureSolver.Em, CovarianceType.Full);
        options.OptimizationTolerance = 1e-12;

        var (model, report) = GaussianMixture.Fit(Rows, options);

        Assert.True(report.Converged);
        Near(report.LogLikelihood, GaussianMixture.Fit(Rows, Textbook(model, 5)).Report.LogLikelihood, 1e-12);
    }

    [Theory]
    [InlineData(MixtureSolver.Em)]
    [InlineData(MixtureSolver.Cemm)]
    public void NeitherThreadsNorSpillingChangeABit(MixtureSolver solver)
    {
        var data = new TrainingData(WithMissing(Rows, 0.002, seed: 1)) { Weights = Rows.Select((_, i) => 1.0 + i % 3) };
        double[] Fit(int threads, long? budget) =>
            Numbers(
                GaussianMixture
                    .Fit(
                        data,
                        new()
                        {
                            NumberOfClusters = 48,
                            Covariance = CovarianceType.Diagonal,
                            NumberOfStarts = 1,
                            Solver = solver,
                            NumberOfThreads = threads,
                            MemoryBudgetMb = budget,
                        }
                    )
                    .Model
            );

        Assert.Equal(Fit(threads: 1, budget: null), Fit(threads: 5, budget: 1));
    }

    [Fact]
    public void ListsAreHeldAgainstTheBudgetUntilTheyAreFreedAndSpillBeyondIt()
    {
        const long Limit = 1 << 20;
        var (budget, files) = (MemoryBudget.Of(Limit), 0);
        using var slabs = new SlabStore(budget, () =>
        {
            files++;
            return SpillFile.Create(Path.GetTempPath());
        });
        LocalRows rows = new TrainingData(Rows).Collect(new(), slabs);
        long free = Limit - rows.Store.RowGroups.Sum(rowGroup => rowGroup.Values.Length);
        double[] PassWith(Shortcut shortcut) =>
            rows.Pass(Truth.Mixture, new PassRequest(ScatterKind.Full, Cached: true, Shortcut: shortcut)).Values;

        using var first = new Shortcut();
        double[] inMemory = PassWith(first);
        Assert.False(budget.TryTake(free));
        first.Dispose();
        Assert.True(budget.TryTake(free));

        files = 0;
        using var second = new Shortcut();
        Assert.Equal(inMemory, PassWith(second));
        Assert.Equal(1, files);
    }

    [Fact]
    public void LabelsMissingValuesAndWeightsGiveTheStatisticsOfAnExactPass()
    {
        var data = new TrainingData(WithMissing(Rows, 0.05, seed: 1))
        {
            Weights = Rows.Select((_, i) => 0.5 + i % 3),
            Labels = Rows.Select((_, i) => i % 50 == 0 ? i % 48 : -1),
        };
        ITrainingRows rows = data.Collect(new(), SlabStore.InMemory()).ScaleWeights(0.25);
        using var shortcut = new Shortcut();

        Statistics exact = rows.Pass(Truth.Mixture, new(ScatterKind.Full)),
            listed = rows.Pass(Truth.Mixture, new(ScatterKind.Full, Shortcut: shortcut));

        Assert.NotNull(shortcut.ListsFor(((LocalRows)rows).Store, Truth.Mixture));
        Near(exact.LogLikelihood, listed.LogLikelihood, 1e-7);
        Assert.All(exact.Values.Zip(listed.Values).Skip(1), pair => Assert.Equal(pair.First, pair.Second, 0.02));
    }

    [Theory]
    [InlineData(MixtureSolver.Em)]
    [InlineData(MixtureSolver.Sage)]
    [InlineData(MixtureSolver.Cemm)]
    public void UnderStaleListsTheLikelihoodIsALowerBoundThatNoCycleLowers(MixtureSolver kind)
    {
        LocalRows rows = new TrainingData(Rows).Collect(new(), SlabStore.InMemory());
        var solver = Solver.Create(kind, rows, RuleFor(rows, MatrixStructure.Of(CovarianceType.Full)));
        using var shortcut = new Shortcut();
        Statistics pass = solver.Open(StartAt(Rows[..48]).Mixture, shortcut);

        List<double> bounds = [];
        for (int cycle = 0; cycle < 15; cycle++)
        {
            pass = solver.Open(solver.Cycle(pass).Normalized(), shortcut);
            bounds.Add(pass.LogLikelihood);
        }

        NeverFalls(bounds, slack: 1e-8);
        Assert.InRange(rows.Pass(pass.Mixture, new(ScatterKind.None)).LogLikelihood - bounds[^1], 1, Rows.Length);
    }

    [Fact]
    public void UnderAShortcutSageKeepsItsWeightsOnTheSimplexAndNoStepLowersTheLikelihood()
    {
        LocalRows rows = new TrainingData(Rows).Collect(new(), SlabStore.InMemory());
        var solver = new SageSolver(rows, RuleFor(rows, MatrixStructure.Of(CovarianceType.Full)));
        using var shortcut = new Shortcut();
        var (mixture, next, levels) = (Start.Mixture, 0, new List<double>());
        for (int step = 0; step < 10; step++)
        {
            Statistics pass = solver.Expect(mixture, next, shortcut);
            (mixture, next) = (solver.Step(pass), pass.Components.End.Value % mixture.Count);
            levels.Add(rows.Pass(mixture, new(ScatterKind.None, Shortcut: shortcut)).LogLikelihood);
            Assert.Equal(1, mixture.TotalWeight, 1e-12);
        }

        NeverFalls(levels, slack: 1e-8);
        Assert.All(mixture.Zip(Truth.Mixture), pair => Assert.Equal(pair.Second.Weight, pair.First.Weight, 0.005));
    }

    [Theory]
    [InlineData(true, new[] { 1, 1e-2, 1e-4, 1e-7 })]
    [InlineData(false, new[] { 1, 1e-2, 1e-4, 1e-5 })]
    [InlineData(false, new[] { 1, 1e-2, 1e-2, 1e-7 })]
    [InlineData(false, new[] { 1e-7 })]
    public void OnlyARunWhoseGainsHaveAlwaysHalvedIsHandedOverAtOneLook(bool expected, double[] gains)
    {
        List<double> levels = [0];
        foreach (double gain in gains)
            levels.Add(levels[^1] + gain);

        Assert.Equal(expected, StoppingRule.HasFaded(levels, 1e-6));
    }

    [Fact]
    public void ALightComponentKeepsItsRows()
    {
        LocalRows rows = new TrainingData(Rows).Collect(new(), SlabStore.InMemory());
        var mixture = new Mixture([.. Truth.Mixture, Truth.Mixture[0] with { Weight = 1e-12 }]);
        using var shortcut = new Shortcut();

        double listed = rows.Pass(mixture, new(ScatterKind.None, Shortcut: shortcut)).Support(48);

        Assert.Equal(1, listed / rows.Pass(mixture, new(ScatterKind.None)).Support(48), 1e-4);
    }

    [Theory]
    [InlineData(1e9, 1, 1)]
    [InlineData(1e5, 1, 1)]
    [InlineData(0, 1e25, 1)]
    [InlineData(0, 1e-25, 1)]
    [InlineData(0, 1, 1e-30)]
    [InlineData(0, 1, 1e40)]
    public void WhatSinglesCannotHoldIsWorkedOutInDoubles(double offset, double scale, double weight)
    {
        var model = new GaussianMixtureModel(
            Truth.Components.Select(each => new GaussianComponent(
                each.Weight,
                each.Mean * scale + offset,
                each.Covariance * scale * scale
            ))
        );
        var data = new TrainingData(model.Sample(4000, seed: 1)) { Weights = Enumerable.Repeat(weight, 4000) };
        LocalRows rows = data.Collect(new(), SlabStore.InMemory());
        using var shortcut = new Shortcut();
        var solver = new EmSolver(rows, RuleFor(rows, MatrixStructure.Of(CovarianceType.Full)));

        Mixture exact = solver.Cycle(solver.Open(model.Mixture)),
            quick = solver.Cycle(solver.Open(model.Mixture, shortcut));

        Assert.All(Tangent.Between(exact, quick), move => Assert.Equal(0, move, 1e-5));
    }

    private static MixtureOptions Accelerated(MixtureSolver solver, CovarianceType structure)
    {
        MixtureOptions options = Textbook(Start, 1000, solver, structure);
        (options.Accelerate, options.OptimizationTolerance) = (true, 1e-6);
        return options;
    }
}
