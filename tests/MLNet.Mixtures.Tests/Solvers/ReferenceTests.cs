using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Tests;

/// <summary>
/// Agreement with a transcription of the paper, with scikit-learn and with mclust. tests/reference has the values and
/// their scripts.
/// </summary>
public sealed class ReferenceTests
{
    [Theory]
    [InlineData(MixtureSolver.Em)]
    [InlineData(MixtureSolver.Sage)]
    [InlineData(MixtureSolver.Cemm)]
    public void EachSolverFollowsThePapersEquations(MixtureSolver solver)
    {
        Assert.All(Reference("traces.json").AsArray(), trace =>
        {
            double[][] rows = [.. trace!["rows"]!.AsArray().Select(Flatten)];
            foreach (var (cycles, state) in trace["afterCycles"]![solver.ToString()]!.AsObject())
            {
                var (model, report) = GaussianMixture.Fit(
                    rows,
                    Textbook(ModelOf(trace["start"]!), int.Parse(cycles, provider: null), solver)
                );

                Near(ModelOf(state!), model, 1e-9);
                Near((double)state!["logLikelihood"]!, report.LogLikelihood, 1e-9);
            }
        });
    }

    [Theory]
    [InlineData(CovarianceType.Full)]
    [InlineData(CovarianceType.Tied)]
    [InlineData(CovarianceType.Diagonal)]
    [InlineData(CovarianceType.Spherical)]
    public void EmMatchesScikitLearn(CovarianceType structure)
    {
        var (reference, rows) = (Reference("scikit-learn.json"), Iris);
        JsonNode theirs = reference["fits"]![structure.ToString()]!;
        var imported = GaussianMixtureModel.FromJson(theirs["model"]!.ToJsonString());

        var (model, report) = GaussianMixture.Fit(
            rows,
            Textbook(StartAt(rows[0], rows[50], rows[100]), (int)reference["cycles"]!, structure: structure)
        );

        Near(imported, model, 1e-9);
        Near((double)theirs["bic"]!, report.Bic, 1e-9);
        Near(Flatten(theirs["logDensities"]), imported.LogDensities(rows), 1e-10);
    }

    [Theory]
    [MemberData(nameof(MatrixStructures), MemberType = typeof(Check))]
    public void EmMatchesMclust(CovarianceType structure)
    {
        Assert.All(Reference("mclust.json")["cases"]!.AsArray(), each =>
        {
            double[][] rows = Csv((string)each!["file"]!);
            double[] variances = [.. rows[0].Select((_, f) => rows.Select(row => row[f]).Variance())],
                means = Flatten(each["means"]);
            var options = Textbook(
                new(means.Select(row => Gaussian(1.0 / means.Length, rows[(int)row], variances))),
                20_000,
                structure: structure
            );
            options.OptimizationTolerance = 1e-10;
            JsonNode theirs = each["fits"]![MatrixStructure.Of(structure).Code]!;

            MixtureReport report = GaussianMixture.Fit(rows, options).Report;

            // mclust's EM stops short of the maximum for VVE, so there the reference is a direct maximisation from its result.
            Near((double)(theirs["maximum"] ?? theirs["logLikelihood"])!, report.LogLikelihood, 1e-5);
            Assert.Equal((long)theirs["parameters"]!, report.ParameterCount);
        });
    }

    private static GaussianMixtureModel ModelOf(JsonNode state) =>
        new(
            Flatten(state["weights"])
                .Select((weight, j) => Gaussian(weight, Flatten(state["means"]![j]), Flatten(state["covariances"]![j])))
        );
}
