using System.Globalization;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MLNet.Mixtures.Columns;

namespace MLNet.Mixtures.Tests;

public sealed class ModelTests
{
    private static readonly GaussianMixtureModel Mixed = Model(
        Gaussian(0.7, [0, 1, 2], 2, 0.9, 0, 0.9, 1, 0.3, 0, 0.3, 0.5),
        Gaussian(0.3, [3, 0, -1], 1, 4, 9)
    );

    [Fact]
    public void ItScoresAsMathNetsOwnDensitiesDoFromManyThreads()
    {
        double[][] rows = Mixed.Sample(5000, seed: 1);
        double[] expected =
        [
            .. rows.Select(row =>
                Math.Log(
                    Mixed.Components.Sum(component =>
                        component.Weight
                        * new MatrixNormal(
                            component.Mean.ToColumnMatrix(),
                            CreateMatrix.DenseOfMatrix(component.Covariance),
                            CreateMatrix.DenseIdentity<double>(1)
                        ).Density(CreateMatrix.DenseOfColumnArrays(row))
                    )
                )
            ),
        ];

        Near(expected, rows.AsParallel().AsOrdered().Select(row => Mixed.LogDensity(row)), 1e-13);
        Near(expected, Mixed.LogDensities(rows), 1e-13);
        Near(expected, Mixed.LogDensities([.. rows.Select(Views.Singles)]), 1e-5);
    }

    [Fact]
    public void BadParametersAreRefusedByName()
    {
        Assert.Equal(
            "covariance",
            Fails<ArgumentException>(() => Gaussian(1, [0, 0], 1, 0.5, 0.2, 1), "not symmetric", "[1, 0]").ParamName
        );
        Assert.Equal(
            "covariance",
            Fails<ArgumentException>(() => Gaussian(1, [0, 0], 1, 2, 2, 1), "not positive definite").ParamName
        );
        Assert.Equal("mean", Fails<ArgumentException>(() => Gaussian(1, [double.NaN], 1), "finite").ParamName);
        Assert.Equal("weight", Fails<ArgumentException>(() => Gaussian(-1, [0], 1), "-1").ParamName);
        Fails<ArgumentException>(
            () => new GaussianComponent(1, CreateVector.Dense<double>(2), CreateMatrix.DenseIdentity<double>(3)),
            "3 × 3",
            "2 × 2"
        );
        Fails<ArgumentException>(() => Model(Gaussian(0.5, [0], 1)), "sum to 0.5");
        Fails<ArgumentException>(() => Model(Gaussian(0.5, [0], 1), Gaussian(0.5, [0, 0], 1)), "components[1] has 2 features");
        Fails<ArgumentException>(() => Model(), "at least one");
        Fails<ArgumentException>(() => Mixed.LogDensity([1]), "1 value", "3 features");
        Fails<ArgumentException>(
            () =>
                Mixed.LogDensities([
                    [1.0, 2, 3],
                    [1.0],
                ]),
            "Row 1"
        );
    }

    [Fact]
    public void NothingThatGoesInOrComesOutCanChangeIt()
    {
        var (mean, covariance) = (
            CreateVector.Dense<double>(2),
            CreateMatrix.DenseOfArray(
                new double[,]
                {
                    { 2, 1 },
                    { 1, 2 },
                }
            )
        );
        var model = Model(new GaussianComponent(1, mean, covariance));

        mean[0] = covariance[0, 0] = model.Components[0].Mean[0] = model.Components[0].Covariance[0, 0] = 99;

        Assert.Equal([1, 0, 0, 2, 1, 1, 2], Numbers(model));
    }

    [Fact]
    public void AnInfiniteRowCannotBeScored()
    {
        double[] row = [0, double.PositiveInfinity, double.NaN];

        Assert.Equal(
            (-1, double.NegativeInfinity, double.NegativeInfinity),
            (Mixed.Predict(row), Mixed.LogDensity(row), Mixed.LogDensities([row])[0])
        );
        Assert.All(Mixed.Posteriors(row), posterior => Assert.Equal(double.NaN, posterior));
    }

    [Fact]
    public void SamplesHaveTheRightCountAndMomentsAndRepeat()
    {
        double[][] rows = Mixed.Sample(100_001, seed: 3);
        var moments = GaussianMixture
            .Fit(rows, new() { NumberOfClusters = 1, Covariance = CovarianceType.Full })
            .Model.Components[0];

        Assert.Equal(100_001, rows.Length);
        Near([0.9, 0.7, 1.1], Mixed.Mean, 1e-15);
        Near(Mixed.Mean, moments.Mean, 0.02);
        Near(Mixed.Variances, moments.Covariance.Diagonal(), 0.02);
        Near(0.7 * 0.9 - 0.21 * 3, moments.Covariance[0, 1], 0.03);
        Assert.Equal(rows[..5], Mixed.Sample(5, seed: 3));
        Assert.NotEqual(rows[..5], Mixed.Sample(5, seed: 4));
    }

    [Fact]
    public void TheJointIsTheMarginalTimesTheConditional() => Assert.All(Mixed.Sample(20, seed: 1), row =>
        {
            Near(
                Naive.LogDensity(Mixed.Components, [row[0], double.NaN, row[2]]),
                Mixed.Marginal(2, 0).LogDensity([row[2], row[0]]),
                1e-13
            );
            Near(
                Mixed.LogDensity(row),
                Mixed.Marginal(1).LogDensity([row[1]]) + Mixed.Conditional([1], [row[1]]).LogDensity([row[0], row[2]]),
                1e-12
            );
            Near(
                Mixed.LogDensity(row),
                Mixed.Marginal(2, 0).LogDensity([row[2], row[0]])
                    + Mixed.Conditional([2, 0], [row[2], row[0]]).LogDensity([row[1]]),
                1e-12
            );
        });

    [Fact]
    public void ConditioningGivesTheRegressionLineAndItsUncertainty()
    {
        var given = Model(Gaussian(1, [1, 10], 4, 3, 3, 9)).Conditional([0], [3]);

        Near([11.5, 6.75], [given.Mean[0], given.Variances[0]], 1e-14);
        Fails<ArgumentException>(() => Mixed.Marginal(0, 0), "distinct");
        Fails<ArgumentException>(() => Mixed.Conditional([3], [0]), "from 0 to 2");
        Fails<ArgumentException>(() => Mixed.Conditional([0], [double.NaN]), "finite");
        Fails<ArgumentException>(() => Mixed.Conditional([0, 1, 2], [0, 0, 0]), "none is left");
    }

    [Fact]
    public void SummariesReadTheSameUnderEveryCulture()
    {
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        try
        {
            string summary = GaussianMixture.Fit(Iris).ToString();
            Assert.Contains("2 components with VEV covariance, fitted to 150 rows", summary, StringComparison.Ordinal);
            Assert.Contains("BIC 561.73", summary, StringComparison.Ordinal);
            Assert.Contains("is low: 1.46 (1.2", summary, StringComparison.Ordinal);
            Assert.Equal(Numbers(Mixed), Numbers(GaussianMixtureModel.FromJson(Mixed.ToJson())));
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }
    }
}
