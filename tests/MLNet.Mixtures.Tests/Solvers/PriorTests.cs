using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Tests;

/// <summary>The conjugate prior.</summary>
public sealed class PriorTests
{
    private static readonly double[][] FewRows = RandomModel(3, 4, 6, seed: 1).Sample(45, seed: 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ItMatchesMclustForEveryStructureThatHasOneThere(bool accelerate)
    {
        var fits = (
            from each in Reference("mclust-prior.json")["cases"]!.AsArray()
            from fit in each!["fits"]!.AsObject()
            select (Case: each, Code: fit.Key, Theirs: fit.Value!)
        ).ToArray();

        Assert.Equal(49, fits.Length);
        Assert.All(fits, fit =>
        {
            double[][] rows = RowsOf(fit.Case);
            double[] variances = [.. rows[0].Select((_, f) => rows.Select(row => row[f]).Variance())],
                means = Flatten(fit.Case["means"]);
            string code = fit.Code.Length == 1 ? new(fit.Code[0], 3) : fit.Code;
            var options = Textbook(
                new(means.Select(row => Gaussian(1.0 / means.Length, rows[(int)row], variances))),
                20_000,
                MixtureSolver.Em,
                MatrixStructure.All.Single(structure => structure.Code == code).Type
            );
            (options.Accelerate, options.OptimizationTolerance) = (accelerate, 1e-13);
            options.Prior = new()
            {
                Shrinkage = (double?)fit.Case["shrinkage"] ?? 0.01,
                DegreesOfFreedom = (double?)fit.Case["dof"],
            };

            var (model, report) = GaussianMixture.Fit(rows, options);

            Near((double)fit.Theirs["logLikelihood"]!, report.LogLikelihood, 1e-7);
            Near(
                new(
                    Flatten(fit.Theirs["weights"])
                        .Select(
                            (weight, j) =>
                                Gaussian(weight, Flatten(fit.Theirs["means"]![j]), Flatten(fit.Theirs["covariances"]![j]))
                        )
                ),
                model,
                1e-5
            );
        });
    }

    [Theory]
    [MemberData(nameof(Structures), MemberType = typeof(Check))]
    public void EverySolverClimbsThePosteriorToAFixedPointOfEm(CovarianceType structure)
    {
        LocalRows rows = new TrainingData(WithMissing(FewRows, 0.05, seed: 1)).Collect(new(), SlabStore.InMemory());
        CovarianceStructure family = FamilyOf(structure, 4);
        UpdateRule rule = RuleFor(rows, family) with
        {
            Prior = new FitPrior(new() { Shrinkage = 0.5 }, rows, FeatureScales.Measure(rows, rows.Summary.FeatureCount)).For(
                family
            ),
        };
        var em = new EmSolver(rows, rule);
        foreach (var solver in Enum.GetValues<MixtureSolver>())
        {
            List<double> posterior = [];
            SolverRun run = new SolverRun(
                Solver.Create(solver, rows, rule),
                em.Cycle(em.Open(StartAt(FewRows[..3]).Mixture)),
                accelerate: solver == MixtureSolver.Cemm
            ).Run(3000, 1e-12, cycle => posterior.Add(cycle.LogLikelihood + rule.LogPrior(cycle.Mixture)));

            // As in mclust, this one structure's step is not quite the posterior's mode.
            NeverFalls(posterior, slack: structure == CovarianceType.TiedDiagonal ? 1e-2 : 1e-10);
            Near(new GaussianMixtureModel(run.Mixture), new(em.Cycle(em.Open(run.Mixture))), 1e-4);
        }
    }

    [Fact]
    public void OneFullComponentHasTheTextbookMode()
    {
        var (model, _) = GaussianMixture.Fit(
            Iris,
            new()
            {
                NumberOfClusters = 1,
                Covariance = CovarianceType.Full,
                Prior = new(),
            }
        );
        var likeliest = Naive.Run(MixtureSolver.Em, StartAt(Iris[0]), Iris, 1).Components[0];

        // (Λ + W) / (ν + n + d + 2), with Λ the unbiased covariance and ν = d + 2.
        Near(
            Model(new GaussianComponent(1, likeliest.Mean, likeliest.Covariance * (150.0 / 149 + 150) / (6 + 150 + 4 + 2))),
            model,
            1e-12
        );
    }

    [Fact]
    public void ItPredictsBetterFromFewRows()
    {
        GaussianMixtureModel truth = RandomModel(3, 6, 8, seed: 2);
        double[][] rows = truth.Sample(24, seed: 1),
            fresh = truth.Sample(2000, seed: 2);
        MixtureOptions With(ConjugatePrior? prior) =>
            new()
            {
                NumberOfClusters = 3,
                Covariance = CovarianceType.Full,
                Prior = prior,
            };

        var (steadied, plain) = (GaussianMixture.Fit(rows, With(new())), GaussianMixture.Fit(rows, With(null)));

        Assert.Empty(steadied.Report.Warnings);

        Assert.True(steadied.Model.LogDensities(fresh).Average() > plain.Model.LogDensities(fresh).Average() + 1);
        Near(steadied.Model.LogDensities(rows).Sum(), steadied.Report.LogLikelihood, 1e-12);
    }

    [Fact]
    public void TheSearchAndTheDetectorTakeIt()
    {
        double[][] rows = [.. ThreeBlobs().Where((_, i) => i % 10 == 0)];
        double Variance(ConjugatePrior? prior) =>
            GaussianMixture
                .FitDetector(
                    rows,
                    new()
                    {
                        NumberOfClusters = 1,
                        Covariance = CovarianceType.Full,
                        TrimmedFraction = 0,
                        Prior = prior,
                    }
                )
                .Models[0]
                .Variances[0];

        SameClusters(Runs(12, 10, 8), Labels(GaussianMixture.Fit(rows, new() { Prior = new() }).Model, rows));
        Near((30.0 / 29 + 30) / (4 + 30 + 2 + 2), Variance(new()) / Variance(null), 1e-9);
    }

    [Fact]
    public void OneScaleForUnlikeFeaturesGetsAWarning()
    {
        MixtureReport Fit(double[][] rows) =>
            GaussianMixture
                .Fit(
                    rows,
                    new()
                    {
                        NumberOfClusters = 3,
                        Covariance = CovarianceType.Diagonal,
                        Prior = new(),
                    }
                )
                .Report;

        Warns(Fit(Csv("penguins.csv")), "prior", "feature 0, feature 1, feature 2.", "Standardise");
        Assert.Empty(Fit(Iris).Warnings);
    }

    [Fact]
    public void BadValuesAreRefusedByName()
    {
        Fails<ArgumentOutOfRangeException>(
            () => GaussianMixture.Fit(Iris, new() { Prior = new() { Shrinkage = 0 } }),
            "Shrinkage is 0"
        );
        Fails<ArgumentOutOfRangeException>(
            () => GaussianMixture.Fit(Iris, new() { Prior = new() { DegreesOfFreedom = double.NaN } }),
            "DegreesOfFreedom is NaN"
        );
    }

    private static double[][] RowsOf(JsonNode each)
    {
        double[][] all = Csv((string)each["file"]!),
            rows = each["rows"] is { } positions ? [.. Flatten(positions).Select(row => all[(int)row])] : all;
        return each["features"] is { } features
            ? [.. rows.Select(row => Flatten(features).Select(f => row[(int)f]).ToArray())]
            : rows;
    }
}
