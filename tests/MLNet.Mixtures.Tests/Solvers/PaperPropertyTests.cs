using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Tests;

/// <summary>The results that Celeux, Chrétien, Forbes and Mkhadri prove.</summary>
public sealed class PaperPropertyTests
{
    [Theory]
    [MemberData(nameof(Structures), MemberType = typeof(Check))]
    public void TheLikelihoodNeverFallsUnderEmOrSage(CovarianceType structure)
    {
        foreach (
            var (solver, seed) in new[]
            {
                (MixtureSolver.Em, 1),
                (MixtureSolver.Em, 2),
                (MixtureSolver.Sage, 3),
                (MixtureSolver.Sage, 4),
            }
        )
        {
            double[][] rows = RandomModel(3, 1 + seed, 3, seed).Sample(200, seed);

            var (model, report) = GaussianMixture.Fit(rows, Textbook(StartAt(rows[..3]), 40, solver, structure));

            NeverFalls(report.LogLikelihoodTrace);
            Near(rows.Sum(row => Naive.LogDensity(model.Components, row)), report.LogLikelihood, 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(Structures), MemberType = typeof(Check))]
    public void EachCemmStepRaisesLambdaByAtLeastTheKullbackLeiblerTerm(CovarianceType structure)
    {
        double[][] rows = RandomModel(3, 2, 3, seed: 5).Sample(120, seed: 5);
        var (solver, mixture) = (Cemm(rows, structure), StartAt(rows[..3]).Mixture);
        double Lambda(Mixture at) => rows.Sum(row => Naive.LogDensity(Public(at), row)) - rows.Length * (at.TotalWeight - 1);
        double Divergence(Mixture from, Mixture to) =>
            rows.Sum(row =>
                Naive.Posteriors(Public(from), row).Zip(Naive.Posteriors(Public(to), row), (p, q) => p * Math.Log(p / q)).Sum()
            );

        for (int cycle = 0; cycle < 4; cycle++)
        {
            Mixture start = mixture;
            for (int j = 0; j < 3; j++)
            {
                Mixture next = solver.Step(solver.Expect(mixture, j));
                Assert.InRange(Divergence(mixture, next), 1e-9, Lambda(next) - Lambda(mixture) + 1e-9);
                mixture = next;
            }

            // The whole cycle also updates what the components share.
            Mixture closed = solver.Cycle(solver.Open(start));
            Assert.True(Lambda(closed) >= Lambda(mixture) - 1e-9);
            mixture = closed;
        }
    }

    [Theory]
    [MemberData(nameof(Structures), MemberType = typeof(Check))]
    public void CemmLeavesTheSimplexAndReturnsToAFixedPointOfEm(CovarianceType structure)
    {
        double[][] rows = Blobs(1, (120, [0, 0], 1), (100, [4, 1], 1), (80, [1, 4], 0.7));
        var run = new SolverRun(Cemm(rows, structure), StartAt([0, 0], [1, 0], [0, 1]).Mixture, accelerate: false);

        Assert.InRange(Math.Abs(run.Run(1, 0).Current.Mixture.TotalWeight - 1), 1e-3, 1);
        Near(1, run.Run(300, 0).Current.Mixture.TotalWeight, 1e-7);

        var limit = new GaussianMixtureModel(run.Mixture);
        Near(limit, GaussianMixture.Fit(rows, Textbook(limit, 1, structure: structure)).Model, 1e-6);
    }

    [Theory]
    [InlineData(MixtureSolver.Sage, 12)]
    [InlineData(MixtureSolver.Cemm, 12)]
    [InlineData(MixtureSolver.Sage, 300)]
    [InlineData(MixtureSolver.Cemm, 300)]
    public void TheCacheSurvivesADominantComponentMovingAway(MixtureSolver solver, double distance)
    {
        // The wide component holds the lone row at first, then shrinks away from it by many orders of magnitude.
        double[][] rows = [.. Blobs(1, (3000, [0], 0.1), (100, [3], 0.3)), [distance]];
        var start = Model(Gaussian(0.5, [0], distance * distance), Gaussian(0.5, [3], 0.1));

        Near(Naive.Run(solver, start, rows, 3), GaussianMixture.Fit(rows, Textbook(start, 3, solver)).Model, 1e-9);
    }

    private static GaussianComponent[] Public(Mixture mixture) =>
        [.. mixture.Select(component => new GaussianComponent(component))];

    private static CemmSolver Cemm(double[][] rows, CovarianceType structure)
    {
        LocalRows source = new TrainingData(rows).Collect(new(), SlabStore.InMemory());
        return new(source, RuleFor(source, FamilyOf(structure, rows[0].Length)));
    }
}
