using MathNet.Numerics.LinearAlgebra;

namespace MLNet.Mixtures.Tests;

/// <summary>What goes in: forms of input, weights, unusable rows and threads.</summary>
public sealed class ContractTests
{
    [Fact]
    public void EveryFormOfInputGivesTheSameBits()
    {
        double[][] rows = Views.Rounded(ThreeBlobs());
        var matrix = Matrix<double>.Build.DenseOfRowArrays(rows);
        double[] flat = matrix.ToRowMajorArray();

        MixtureFit[] fits =
        [
            GaussianMixture.Fit(rows.Select(Views.Singles)),
            GaussianMixture.Fit(matrix),
            GaussianMixture.Fit(matrix.ToArray()),
            GaussianMixture.Fit(flat, 2),
            GaussianMixture.Fit(Views.Singles(flat), 2),
        ];

        Assert.All(fits, fit => Assert.Equal(Numbers(GaussianMixture.Fit(rows).Model), Numbers(fit.Model)));
    }

    [Fact]
    public void WeightThreeIsThreeCopiesAndWeightZeroIsNoRow()
    {
        double[][] rows = RandomModel(2, 2, 3, seed: 1).Sample(100, seed: 1);
        double[] weights = [.. rows.Select((_, i) => i % 4.0)];
        Assert.All(Methods(), method =>
        {
            var options = Textbook(StartAt(rows[..2]), 5, method.Solver, method.Structure);
            var (weighted, copied) = (
                GaussianMixture.Fit(new TrainingData(rows) { Weights = weights }, options),
                GaussianMixture.Fit(rows.SelectMany((row, i) => Enumerable.Repeat(row, i % 4)), options)
            );

            Near(copied.Model, weighted.Model, 1e-7);
            Near(copied.Report.Bic, weighted.Report.Bic, 1e-9);
        });
    }

    [Fact]
    public void UnusableRowsAreSkippedAndCounted()
    {
        double[][] rows = [.. ThreeBlobs(), [1, 1], [1, 1], [1, 1], [double.NegativeInfinity, 0]];

        var (model, report) = GaussianMixture.Fit(
            new TrainingData(rows) { Weights = [.. Enumerable.Repeat(1.0, 300), -1, double.NaN, double.PositiveInfinity, 1] }
        );

        Assert.Equal(Numbers(GaussianMixture.Fit(ThreeBlobs()).Model), Numbers(model));
        Warns(report, "3 rows", "weight");
        Warns(report, "1 row", "infinite feature");
    }

    [Fact]
    public void WeightsThatSumToOneAreWarnedOf() =>
        Warns(
            GaussianMixture.Fit(new TrainingData(ThreeBlobs()) { Weights = Enumerable.Repeat(1.0 / 300, 300) }).Report,
            "scale them to average 1"
        );

    [Fact]
    public void BadRowsAreRefusedWithTheReason()
    {
        Fails<InvalidOperationException>(() => GaussianMixture.Fit(Array.Empty<double[]>()), "empty");
        Fails<InvalidOperationException>(
            () =>
                GaussianMixture.Fit(
                    new TrainingData([
                        [1.0],
                        [double.PositiveInfinity],
                    ])
                    {
                        Weights = [0, 1],
                    }
                ),
            "1 row had weight 0",
            "infinite"
        );
        Fails<ArgumentException>(
            () =>
                GaussianMixture.Fit([
                    [1.0, 2],
                    [3.0],
                ]),
            "Row 1 has 1 value"
        );
        Fails<ArgumentException>(() => GaussianMixture.Fit(new double[5], 2), "featureCount is 2");
        Fails<ArgumentException>(
            () =>
                GaussianMixture.Fit(
                    new TrainingData([
                        [1.0],
                    ])
                    {
                        Weights = [1, 1],
                    }
                ),
            "Weights",
            "more than 1"
        );
        Fails<ArgumentException>(
            () => GaussianMixture.Fit(ThreeBlobs(), new() { InitialModel = StartAt([0]) }),
            "InitialModel has 1 feature"
        );
        Fails<InvalidOperationException>(
            () =>
                GaussianMixture.Fit([
                    [1.0],
                    [1e200],
                ]),
            "feature 0",
            "Rescale"
        );
        Fails<InvalidOperationException>(
            () =>
                GaussianMixture.Fit([
                    [1e-200],
                    [3e-200],
                ]),
            "feature 0",
            "too small"
        );
    }

    [Theory]
    [InlineData(MixtureSolver.Em, 0)]
    [InlineData(MixtureSolver.Sage, 0.05)]
    [InlineData(MixtureSolver.Cemm, 0)]
    public void OneSeedGivesTheSameBitsAtAnyNumberOfThreads(MixtureSolver solver, double trimmed)
    {
        double[][] rows = WithMissing(RandomModel(4, 3, 5, seed: 1).Sample(30_000, seed: 1), 0.01, seed: 1);
        string Fit(int threads)
        {
            var fit = GaussianMixture.Fit(
                rows,
                new()
                {
                    Solver = solver,
                    Seed = 7,
                    NumberOfThreads = threads,
                    TrimmedFraction = trimmed,
                    MaximumNumberOfClusters = 5,
                }
            );
            return fit.Model.ToJson() + string.Join(' ', fit.Report.LogLikelihoodTrace) + string.Join(' ', fit.Report.Candidates);
        }

        Assert.Single(new HashSet<string> { Fit(1), Fit(2), Fit(7) });
    }
}
