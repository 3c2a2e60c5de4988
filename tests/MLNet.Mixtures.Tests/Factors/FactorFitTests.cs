using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Tests;

/// <summary>The M-step of factor analysers, under every solver.</summary>
public sealed class FactorFitTests
{
    private static readonly GaussianMixtureModel Truth = RandomAnalysers(2, 9, 2, 3, seed: 1);
    private static readonly double[][] Rows = Truth.Sample(300, seed: 1);

    public static TheoryData<CovarianceType, CovarianceType> Kinds =>
        new()
        {
            { CovarianceType.Factor, CovarianceType.Diagonal },
            { CovarianceType.Factor, CovarianceType.TiedDiagonal },
            { CovarianceType.Factor, CovarianceType.Spherical },
            { CovarianceType.Factor, CovarianceType.TiedSpherical },
            { CovarianceType.TiedFactor, CovarianceType.TiedDiagonal },
            { CovarianceType.TiedFactor, CovarianceType.TiedSpherical },
        };

    [Theory]
    [InlineData(1, CovarianceType.Diagonal, 36)]
    [InlineData(3, CovarianceType.Diagonal, 57)]
    [InlineData(1, CovarianceType.Spherical, 25)]
    [InlineData(3, CovarianceType.Spherical, 46)]
    public void OneComponentMatchesScikitLearn(int factors, CovarianceType noise, long parameters)
    {
        var reference = Reference("factors.json");
        double[][] rows = [.. reference["rows"]!.AsArray().Select(Flatten)];
        var theirs = reference["fits"]![$"{factors}"]![$"{noise}"]!;
        var options = new MixtureOptions
        {
            NumberOfClusters = 1,
            Covariance = CovarianceType.Factor,
            NumberOfFactors = factors,
            FactorNoise = noise,
        };

        MixtureReport usual = GaussianMixture.Fit(rows, options).Report;
        options.OptimizationTolerance = 1e-13;
        GaussianMixtureModel tight = GaussianMixture.Fit(rows, options).Model;

        Near((double)theirs["score"]!, usual.LogLikelihood / rows.Length, 1e-7);
        Near((double)(theirs["scoreAsFitted"] ?? theirs["score"])!, usual.LogLikelihood / rows.Length, 1e-5);
        Near(Flatten(theirs["logDensities"]), tight.LogDensities(rows[..20]), 1e-6);
        Near(Flatten(theirs["covariance"]), tight.Components[0].Covariance.ToRowMajorArray(), 1e-5);
        Assert.Equal(parameters, usual.ParameterCount);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void WithMissingValuesAndLabelsEverySolverClimbsToAFixedPointOfTheTextbookEm(CovarianceType type, CovarianceType noise)
    {
        double[][] rows = WithMissing(
            RandomAnalysers(2, 9, 2, 5, seed: 1, tied: type == CovarianceType.TiedFactor).Sample(300, seed: 1),
            0.1,
            seed: 1
        );
        int[] labels = [.. rows.Select((row, i) => i % 20 == 0 ? Truth.Predict(row) : -1)];
        var data = new TrainingData(rows) { Labels = labels };
        foreach (var solver in Enum.GetValues<MixtureSolver>())
        {
            var options = Options(type, noise, solver);
            MixtureReport plain = GaussianMixture.Fit(data, options).Report;
            (options.Accelerate, options.MaximumNumberOfIterations, options.OptimizationTolerance) = (true, 2000, 1e-12);
            var (model, report) = GaussianMixture.Fit(data, options);

            NeverFalls(report.LogLikelihoodTrace.Skip(1).ToArray());
            if (solver != MixtureSolver.Cemm)
                NeverFalls(plain.LogLikelihoodTrace.Skip(1).ToArray());
            Near(model, NaiveFactors.TextbookCycle(model, rows, type == CovarianceType.TiedFactor, noise, labels), 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ACycleGainsAtLeastWhatTheTextbooksDoesFromStrongFactors(CovarianceType type, CovarianceType noise)
    {
        var options = Options(type, noise);
        options.MaximumNumberOfIterations = 1;
        options.InitialModel = GaussianMixture.Fit(RandomAnalysers(2, 9, 2, 3, seed: 2).Sample(300, seed: 1), options).Model;

        var (model, report) = GaussianMixture.Fit(Rows, options);
        var textbook = NaiveFactors.TextbookCycle(options.InitialModel, Rows, type == CovarianceType.TiedFactor, noise);

        Near(Rows.Sum(row => Naive.LogDensity(MultipliedOut(model).Components, row)), report.LogLikelihood, 1e-12);
        Assert.InRange(textbook.LogDensities(Rows).Sum(), report.LogLikelihoodTrace[0], report.LogLikelihood);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AWeightIsSoManyCopies(CovarianceType type, CovarianceType noise)
    {
        var weighted = new TrainingData(Rows) { Weights = Rows.Select((_, i) => 1.0 * (i % 4)) };

        Near(
            GaussianMixture.Fit(Rows.SelectMany((row, i) => Enumerable.Repeat(row, i % 4)), Options(type, noise)).Model,
            GaussianMixture.Fit(weighted, Options(type, noise)).Model,
            1e-8
        );
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TheTrainingRowsAgainLeaveTheModelAsItIs(CovarianceType type, CovarianceType noise)
    {
        double[][] rows = [.. Rows.Select(row => (double[])[.. row, 7, row[0] + row[1]])];
        MixtureFit fit = GaussianMixture.Fit(
            rows,
            new()
            {
                NumberOfClusters = 2,
                Covariance = type,
                FactorNoise = noise,
                NumberOfFactors = 2,
                OptimizationTolerance = 1e-10,
            }
        );

        MixtureFit updated = fit.Update(rows);

        Near(fit.Model, updated.Model, 1e-4);
        Assert.Equal((type, noise, 2), (updated.Report.Covariance, updated.Report.FactorNoise, updated.Report.NumberOfFactors));
        Warns(fit.Report, "feature 9", "constant");
    }

    [Fact]
    public void UpdatesFollowFactorsThatHaveTurned()
    {
        GaussianMixtureModel later = RandomAnalysers(1, 30, 3, 0, seed: 2);
        var options = new MixtureOptions
        {
            NumberOfClusters = 1,
            NumberOfFactors = 3,
            FactorNoise = CovarianceType.Diagonal,
        };
        MixtureFit fit = GaussianMixture.Fit(RandomAnalysers(1, 30, 3, 0, seed: 1).Sample(1000, seed: 1), options);

        fit = later.Sample(12_000, seed: 1).Chunk(1000).Aggregate(fit, (sofar, batch) => sofar.Update(batch, forgetting: 0.5));

        double[][] fresh = later.Sample(5000, seed: 9);
        Assert.InRange(later.LogDensities(fresh).Average() - fit.Model.LogDensities(fresh).Average(), 0, 0.1);
    }

    [Fact]
    public void AnInitialModelOfFactorsKeepsItsFormAndAnyOtherStructureCanStartFromIt()
    {
        MixtureReport kept = GaussianMixture.Fit(Rows, new() { InitialModel = Truth }).Report;

        Assert.Equal(
            (CovarianceType.Factor, 2, CovarianceType.Diagonal),
            (kept.Covariance, kept.NumberOfFactors, kept.FactorNoise)
        );
        Assert.All(Methods(), method =>
            Near(
                GaussianMixture
                    .Fit(WithMissing(Rows, 0.1, 1), Textbook(MultipliedOut(Truth), 1, method.Solver, method.Structure))
                    .Report.LogLikelihoodTrace[CovarianceStructure.HasFactors(method.Structure) ? 0 : 1],
                GaussianMixture
                    .Fit(WithMissing(Rows, 0.1, 1), Textbook(Truth, 1, method.Solver, method.Structure))
                    .Report.LogLikelihoodTrace[CovarianceStructure.HasFactors(method.Structure) ? 0 : 1],
                1e-9
            )
        );
    }

    [Fact]
    public void TheBitsDependOnNeitherThreadsNorSpilling()
    {
        double[][] rows = WithMissing(RandomAnalysers(3, 40, 2, 8, seed: 1).Sample(6000, seed: 1), 0.001, seed: 1);
        MixtureOptions Limited(int threads, long? budget) =>
            new()
            {
                NumberOfClusters = 3,
                NumberOfFactors = 2,
                Solver = MixtureSolver.Cemm,
                NumberOfThreads = threads,
                MemoryBudgetMb = budget,
            };

        Assert.Equal(
            GaussianMixture.Fit(rows, Limited(1, null)).Model.ToJson(),
            GaussianMixture.Fit(rows, Limited(3, 1)).Model.ToJson()
        );
    }

    [Fact]
    public void AFeatureThatAFactorExplainsWhollyIsNoCollapse()
    {
        double[][] rows = Make(1, Runs(300), (_, random) =>
            random.NextNormal() is var z ? [z, z + random.NextNormal(), z - random.NextNormal(), z + random.NextNormal()] : []
        );
        var options = new MixtureOptions
        {
            NumberOfClusters = 1,
            Covariance = CovarianceType.Factor,
            NumberOfFactors = 1,
            FactorNoise = CovarianceType.Diagonal,
            Regularization = 0.2,
        };

        var (model, report) = GaussianMixture.Fit(rows, options);

        Assert.InRange(model.Components[0].NoiseVariances![0], 0.1, 0.25);
        options.Regularization = 0.01;
        Assert.Empty(GaussianMixture.Fit(rows, options).Report.Warnings);
        Assert.True(report.Converged);
    }

    private static MixtureOptions Options(CovarianceType type, CovarianceType noise, MixtureSolver solver = MixtureSolver.Em)
    {
        MixtureOptions options = Textbook(Truth, 15, solver, type);
        options.FactorNoise = noise;
        return options;
    }
}
