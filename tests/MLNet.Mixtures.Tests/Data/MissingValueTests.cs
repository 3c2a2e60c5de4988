using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.Mixtures.Tests;

public sealed class MissingValueTests
{
    [Theory]
    [InlineData(MixtureSolver.Em, false)]
    [InlineData(MixtureSolver.Sage, false)]
    [InlineData(MixtureSolver.Cemm, false)]
    [InlineData(MixtureSolver.Em, true)]
    [InlineData(MixtureSolver.Cemm, true)]
    public void CyclesMarginaliseAsTheFormulasSay(MixtureSolver solver, bool diagonal)
    {
        var model = RandomModel(2, 5, 3, seed: 1, diagonal);
        double[][] rows = [.. WithMissing(model.Sample(300, seed: 1), 0.3, seed: 1), [.. Enumerable.Repeat(double.NaN, 5)]];

        var (fitted, report) = GaussianMixture.Fit(
            rows,
            Textbook(model, 2, solver, diagonal ? CovarianceType.Diagonal : CovarianceType.Full)
        );

        Near(Naive.Run(solver, model, rows, 2, diagonal), fitted, 1e-10);
        Near(rows.Sum(row => Naive.LogDensity(fitted.Components, row)), report.LogLikelihood, 1e-12);
        Assert.Equal(rows.Length, report.RowCount);
    }

    [Fact]
    public void EverySolverAndStructureClimbsWithMissingValues()
    {
        double[][] rows = WithMissing(ThreeBlobs(), 0.2, seed: 1);
        Assert.All(Methods(), method =>
        {
            var (model, report) = GaussianMixture.Fit(
                rows,
                new()
                {
                    NumberOfClusters = 3,
                    Solver = method.Solver,
                    Covariance = method.Structure,
                }
            );
            NeverFalls(report.LogLikelihoodTrace);
            SameClusters(Runs(120, 100, 80), Labels(model, ThreeBlobs()));
        });
    }

    [Fact]
    public void TheTrueParametersAreRecoveredWithAQuarterOfTheCellsMissing()
    {
        var truth = new GaussianMixtureModel(RandomModel(3, 4, 5, seed: 3).Components.Reverse());

        var (model, report) = GaussianMixture.Fit(
            WithMissing(truth.Sample(40_000, seed: 1), 0.25, seed: 2),
            new() { Covariance = CovarianceType.Full }
        );

        Near(truth, model, 0.06);
        Assert.Empty(report.Warnings);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RowsAreScoredOnTheFeaturesThatTheyHave(bool diagonal)
    {
        var model = RandomModel(3, 6, 3, seed: 2, diagonal);
        double[][] rows = WithMissing(model.Sample(200, seed: 1), 0.4, seed: 1);

        Near(rows.Select(row => Naive.LogDensity(model.Components, row)), model.LogDensities(rows), 1e-12);
        Assert.All(rows, row =>
        {
            double[] posteriors = Naive.Posteriors(model.Components, row);
            Near(Naive.LogDensity(model.Components, row), model.LogDensity(row), 1e-12);
            Near(posteriors, model.Posteriors(row), 1e-12);
            Near(
                model
                    .Components.Select((component, j) => posteriors[j] * Naive.Given(component, row).Mean)
                    .Aggregate((sum, term) => sum + term),
                model.Impute(row),
                1e-12
            );
        });
    }

    [Fact]
    public void ARowWithNothingObservedGetsTheWeights()
    {
        var model = RandomModel(3, 2, 3, seed: 2);

        Near(model.Components.Select(component => component.Weight), model.Posteriors([double.NaN, double.NaN]), 1e-15);
        Near(0, model.LogDensity([double.NaN, double.NaN]), 1e-15);
    }

    [Fact]
    public void AColumnWithNothingObservedIsNamed() =>
        Fails<InvalidOperationException>(
            () =>
                GaussianMixture.Fit(
                    new TrainingData([
                        [1.0, double.NaN],
                        [2.0, double.NaN],
                    ])
                    {
                        FeatureNames = ["age", "height"],
                    }
                ),
            "feature 1 ('height')"
        );

    [Theory]
    [InlineData("iris.csv")]
    [InlineData("penguins.csv")]
    public void FillingMissingValuesInRealDataHalvesTheSquaredErrorOfReplaceMissingValues(string file)
    {
        var (context, truth) = (new MLContext(1), Csv(file));
        IDataView data = context.View(WithMissing(truth, 0.15, seed: 1));
        IDataView filled = context
            .Transforms.ReplaceMissingValues(
                "Means",
                "Features",
                Microsoft.ML.Transforms.MissingValueReplacingEstimator.ReplacementMode.Mean
            )
            .Append(
                context.Clustering.Trainers.GaussianMixture(
                    new GaussianMixtureTrainer.Options { ImputedFeaturesColumnName = "Ours" }
                )
            )
            .Fit(data)
            .Transform(data);
        double Error(string column, int f) =>
            filled.GetColumn<float[]>(column).Zip(truth, (row, real) => Math.Pow(row[f] - real[f], 2)).Sum();

        Assert.InRange(Enumerable.Range(0, 4).Average(f => Error("Ours", f) / Error("Means", f)), 0.05, 0.5);
    }
}
