using MathNet.Numerics.Statistics;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Tests;

public sealed class AccelerationTests
{
    [Fact]
    public void OnThePapersOverlappingMixtureItTakesAFifthOfThePassesOrFewer()
    {
        var runs = Enumerable
            .Range(0, 100)
            .Select(seed => Overlapping.Sample(300, seed))
            .Select(rows =>
                (
                    Plain: GaussianMixture.Fit(rows, new() { InitialModel = OverlappingStart, Accelerate = false }).Report,
                    Fast: GaussianMixture.Fit(rows, new() { InitialModel = OverlappingStart }).Report
                )
            )
            .ToArray();

        Assert.InRange(runs.Select(run => (double)run.Plain.Iterations / run.Fast.Iterations).Median(), 5, 50);
        Assert.True(runs.Average(run => run.Fast.LogLikelihood) >= runs.Average(run => run.Plain.LogLikelihood));
    }

    [Theory]
    [MemberData(nameof(Structures), MemberType = typeof(Check))]
    public void ItNeverLowersTheLikelihoodAndKeepsTheStructure(CovarianceType structure)
    {
        double[][] rows = RandomModel(3, 3, 2, seed: 7).Sample(400, seed: 7);
        foreach (var solver in Enum.GetValues<MixtureSolver>())
        {
            var (model, report) = GaussianMixture.Fit(
                rows,
                new()
                {
                    InitialModel = StartAt(rows[..3]),
                    Solver = solver,
                    Covariance = structure,

                    // One factor in three features drives several noises to the floor, and that is slow.
                    MaximumNumberOfIterations = CovarianceStructure.HasFactors(structure) ? 5000 : 1000,
                }
            );

            NeverFalls(report.LogLikelihoodTrace);
            Assert.True(report.Converged, $"{solver} still gained {report.LogLikelihood - report.LogLikelihoodTrace[^10]}.");
            if (report.Structure is MatrixStructure matrices)
                HasStructure(matrices.Code, model);
            else
                Assert.Equal(report.Structure, StructureRequest.Describing(model.Mixture).WithoutSearch(3));
            Near(
                report.LogLikelihood,
                GaussianMixture.Fit(rows, Textbook(model, 1, structure: structure)).Report.LogLikelihood,
                1e-6
            );
        }
    }

    [Theory]
    [InlineData(MixtureSolver.Em)]
    [InlineData(MixtureSolver.Sage)]
    [InlineData(MixtureSolver.Cemm)]
    public void TheDefaultStopIsNearWhereTheRunWouldEnd(MixtureSolver solver)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            double[][] rows = Blobs(seed, (600, [0], 1), (200, [2], 1));
            var (model, report) = GaussianMixture.Fit(
                rows,
                new()
                {
                    InitialModel = StartAt([-1], [1]),
                    Solver = solver,
                    Accelerate = seed % 2 == 0,
                    MaximumNumberOfIterations = 20_000,
                }
            );

            double end = GaussianMixture.Fit(rows, Textbook(model, 3000)).Report.LogLikelihood;
            Assert.True(
                Math.Abs(end - report.LogLikelihood) / rows.Length < 1e-4,
                $"Seed {seed} stopped {end - report.LogLikelihood} short, after {report.Iterations} cycles."
            );
        }
    }

    [Theory]
    [InlineData(MixtureSolver.Em)]
    [InlineData(MixtureSolver.Sage)]
    [InlineData(MixtureSolver.Cemm)]
    public void ThePlateauNearThePapersStartIsNotTakenForConvergence(MixtureSolver solver)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            double[][] rows = Overlapping.Sample(300, seed);

            // The plateau is where all three components are the one Gaussian that fits all the rows.
            double plateau = GaussianMixture.Fit(rows, new() { NumberOfClusters = 1 }).Report.LogLikelihood;
            var report = GaussianMixture
                .Fit(
                    rows,
                    new()
                    {
                        InitialModel = OverlappingStart,
                        Solver = solver,
                        Accelerate = seed % 2 == 0,
                    }
                )
                .Report;
            Assert.True(
                report.LogLikelihood > plateau + 0.5,
                $"Seed {seed} stopped after {report.Iterations} cycles, {report.LogLikelihood - plateau} above the plateau."
            );
        }
    }

    private static void HasStructure(string code, GaussianMixtureModel model)
    {
        var covariances = model
            .Components.Select(component => MathNet.Numerics.LinearAlgebra.CreateMatrix.DenseOfMatrix(component.Covariance))
            .ToArray();
        double[] volumes = [.. covariances.Select(covariance => Math.Cbrt(covariance.Determinant()))];
        double[][] shapes =
        [
            .. covariances.Select(
                (covariance, j) => covariance.Evd().EigenValues.Select(value => value.Real / volumes[j]).Order().ToArray()
            ),
        ];
        for (int j = 1; j < covariances.Length; j++)
        {
            Assert.Equal(code[0] == 'E', Math.Abs(volumes[j] / volumes[0] - 1) < 1e-9);
            Assert.Equal(code[1] != 'V', shapes[j].Zip(shapes[0]).All(pair => Math.Abs(pair.First - pair.Second) < 1e-9));
            Assert.Equal(
                code[2] != 'V',
                (covariances[0] * covariances[j] - covariances[j] * covariances[0]).FrobeniusNorm() < 1e-9
            );
            Assert.Equal(code[2] == 'I', covariances[j][0, 1] == 0);
        }
    }
}
