using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Numerics;
using static MLNet.Mixtures.Tests.CollapseTests;

namespace MLNet.Mixtures.Tests;

/// <summary>Units and extreme ranges.</summary>
public sealed class UnitsTests
{
    private static readonly double[][] Rows = RandomModel(3, 3, 5, seed: 3).Sample(300, seed: 1);

    [Fact]
    public void AChangeOfScaleChangesOnlyTheJacobian() => Assert.All(EveryWay(3).Append(new()), options =>
        {
            GaussianMixtureModel plain = GaussianMixture.Fit(Rows, options).Model;
            Assert.All([1e-8, 1e8, 1e-80, 1e80], scale =>
            {
                double[][] scaled = [.. Rows.Select(row => row.Select(value => value * scale).ToArray())];
                GaussianMixtureModel model = GaussianMixture.Fit(scaled, options).Model;
                Assert.Equal(Labels(plain, Rows), Labels(model, scaled));
                Near(
                    plain.LogDensities(Rows),
                    model.LogDensities(scaled).Select(logDensity => logDensity + 3 * Math.Log(scale)),
                    1e-6
                );
            });
        });

    [Fact]
    public void EachColumnsOwnUnitsDoNotMatterToStructuresThatIgnoreThem() => Assert.All(EveryWay(3), options =>
        {
            options.FactorNoise = NoiseFor(options.Covariance);
            var (plain, report) = GaussianMixture.Fit(Rows, options);
            bool invariant = options.Covariance is not null && !report.DependsOnUnits;
            double[][] changed =
            [
                .. Rows.Select(row =>
                    invariant ? new[] { row[0] * 1e-5, row[1] + 1e6, row[2] * 1e7 } : [.. row.Select(value => value + 1e6)]
                ),
            ];
            Assert.Equal(Labels(plain, Rows), Labels(GaussianMixture.Fit(changed, options).Model, changed));
        });

    [Theory]
    [MemberData(nameof(Structures), MemberType = typeof(Check))]
    public void TheReportSaysWhetherTheStructureDependsOnUnits(CovarianceType structure)
    {
        var options = new MixtureOptions
        {
            NumberOfClusters = 3,
            Covariance = structure,
            FactorNoise = NoiseFor(structure),
        };
        MixtureReport report = GaussianMixture.Fit(Rows, options).Report,
            rescaled = GaussianMixture.Fit(Rows.Select(row => new[] { row[0] / 1000, row[1] * 1000, row[2] }), options).Report;

        Assert.Equal(Math.Abs(report.LogLikelihood - rescaled.LogLikelihood) > 0.01, report.DependsOnUnits);
        Assert.Equal(
            report.DependsOnUnits,
            report.ToString().Contains("depends on the features' units", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void TheFloorDoesNotSwampTightClustersFarApart() => Assert.All(EveryWay(2).Append(new()), options =>
        {
            var model = GaussianMixture.Fit(Blobs(1, (300, [0, 0], 1e-3), (300, [1e6, 2e6], 1e-3)), options).Model;
            Near([1, 1, 1, 1], model.Components.SelectMany(component => component.Covariance.Diagonal() * 1e6), 0.3);
        });

    [Fact]
    public void OneWildRowDoesNotSwampTheRest() => Assert.All(EveryWay(4).Append(new()), options =>
        {
            var model = GaussianMixture.Fit([.. ThreeBlobs(), [1e9, -1e9]], options).Model;
            SameClusters(Runs(120, 100, 80), Labels(model, ThreeBlobs()));
            Assert.InRange(model.Components[0].Covariance[0, 0], 0.6, 1.5);
        });

    [Fact]
    public void ALargeLikelihoodConvergesThroughItsOwnRoundingError() => Assert.All(Enumerable.Range(0, 20), seed =>
        {
            double[][] raw = RandomModel(4, 384, 12, seed, diagonal: true).Sample(300, seed);
            var options = new MixtureOptions
            {
                NumberOfClusters = 4,
                Covariance = CovarianceType.TiedSpherical,
                Seed = seed,
            };
            Assert.All([1, 1e-60, 1e60], length =>
            {
                double[][] rows =
                [
                    .. raw.Select(row => Vectors.Offset(new double[384], length / Math.Sqrt(Vectors.Dot(row, row)), row)),
                ];
                Assert.InRange(GaussianMixture.Fit(rows, options).Report.Iterations, 1, 20);
            });
        });

    [Fact]
    public void TwoSingleRowsGetPositiveVariances()
    {
        var model = GaussianMixture
            .Fit(
                [
                    [8000f],
                    [0f],
                ],
                new() { NumberOfClusters = 2, Covariance = CovarianceType.Spherical }
            )
            .Model;

        Assert.Equal(2, model.Components.Count(component => component.Covariance[0, 0] is > 0 and < 100));
    }

    [Fact]
    public void ManyTinyVariancesDoNotOverflow()
    {
        var model = Model(Gaussian(0.5, new double[80], 1e-12), Gaussian(0.5, [.. Enumerable.Repeat(1.0, 80)], 1e-12));

        Near(Math.Log(0.5) - 40 * Math.Log(2 * Math.PI * 1e-12), model.LogDensity(new double[80]), 1e-14);
        Assert.Equal([1, 0], model.Posteriors(new double[80]));
    }

    [Theory]
    [InlineData(2000)]
    [InlineData(1e30)]
    [InlineData(-1e308)]
    public void FarRowsHaveFiniteScores(double far)
    {
        var model = StartAt([0], [4]);

        Near(1, model.Posteriors([far]).Sum(), 1e-15);
        Assert.InRange(model.LogDensity([far]), double.MinValue, -1e6);
        Near(
            model.LogDensity([far]),
            model.LogDensities([
                [far],
            ])[0],
            1e-15
        );
        Assert.Equal(1, model.Predict([2000]));
    }
}
