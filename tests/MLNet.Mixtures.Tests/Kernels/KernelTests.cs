using MathNet.Numerics.LinearAlgebra;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Tests;

/// <summary>Every kernel at every vector width. .ci/run repeats these with narrower vectors and with none.</summary>
public sealed class KernelTests
{
    public static TheoryData<int> Widths => [1, 2, 4, 8];

    [Theory]
    [MemberData(nameof(Widths))]
    public void CyclesMatchTheFormulasForEveryBlockRemainderAndTail(int width)
    {
        int[] counts = [31, 32, 33, 127, 128, 129, 161];
        for (int features = 1; features <= 13; features++)
        {
            foreach (bool diagonal in new[] { false, true })
            {
                var (model, solver) = (
                    RandomModel(1 + features % 3, features, 2, features, diagonal),
                    (MixtureSolver)(features / 2 % 3)
                );
                double[][] rows = Views.Rounded(model.Sample(counts[features % 7] + 32 * (features / 4), seed: 1));
                var source = Collect(rows, width, single: features % 2 == 0);
                var rule = RuleFor(source, MatrixStructure.Of(diagonal ? CovarianceType.Diagonal : CovarianceType.Full));

                SolverRun run = new SolverRun(Solver.Create(solver, source, rule), model.Mixture, accelerate: false).Run(1, 0);

                Near(rows.Sum(row => Naive.LogDensity(model.Components, row)), run.Trace[0], 1e-13);
                Near(Naive.Run(solver, model, rows, 1, diagonal), new GaussianMixtureModel(run.Mixture), 1e-11);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void SinglesAndShortlistsAreCloseToTheFormulasForEveryRemainderAndTail(int width)
    {
        for (int features = 2; features <= 13; features++)
        {
            foreach (var (components, diagonal) in new[] { (2, false), (2, true), (24, false), (24, true) })
            {
                var model = RandomModel(components, features, components > 2 ? 40 : 2, features, diagonal);
                double[][] rows = Views.Rounded(model.Sample(700 + 19 * features, seed: 1));
                var source = Collect(rows, width, single: features % 3 > 0);
                var structure = MatrixStructure.Of(diagonal ? CovarianceType.Diagonal : CovarianceType.Full);
                var em = new EmSolver(source, RuleFor(source, structure));
                using var shortcut = new Shortcut();

                Statistics quick = em.Open(model.Mixture, shortcut),
                    exact = em.Open(model.Mixture);

                Assert.Equal(components > 2, shortcut.ListsFor(source.Store, model.Mixture) is not null);
                Assert.InRange(Math.Abs(quick.LogLikelihood - exact.LogLikelihood) / rows.Length, 1e-13, 1e-5);
                Near(new GaussianMixtureModel(em.Cycle(exact)), new(em.Cycle(quick)), 1e-4);
            }
        }
    }

    /// <summary>The naive cycle is costly, so one serves every width.</summary>
    [Fact]
    public void FactorAnalysersGatherTheirScatterTimesTheirProjectionForEveryRemainderAndTail()
    {
        foreach (int features in new[] { 1, 3, 7, 8, 31, 32, 37, 69 })
        {
            for (int factors = 1; factors <= Math.Min(features, 9); factors += features > 64 ? 8 : 1 + features % 2)
            {
                var model = RandomAnalysers(2, features, factors, 1, seed: features);
                double[][] rows = model.Sample(120 + 3 * factors, seed: 1);
                FactorCovariance covariance = ((FactorGaussian)model.Mixture[1].Density).Covariance;
                GaussianComponent[] dense = [.. MultipliedOut(model).Components];
                GaussianComponent naive = Naive.Cycle(MixtureSolver.Em, [.. dense], rows)[1];
                double likelihood = rows.Sum(row => Naive.LogDensity(dense, row));
                var product =
                    Matrix<double>.Build.DenseOfRowMajor(factors, features, covariance.Projection.Values) * naive.Covariance;

                foreach (int width in Widths)
                {
                    Statistics statistics = Collect(rows, width, single: false).Pass(model.Mixture, new(ScatterKind.Own));
                    var moments = (FactorMoments)statistics.MomentsOf(1);

                    Near(likelihood, statistics.LogLikelihood, 1e-12);
                    Near([.. naive.Mean, .. naive.Covariance.Diagonal()], [.. moments.Mean, .. moments.Variances], 1e-10);
                    Near(product.ToRowMajorArray(), moments.ProductAbout(moments.Mean, covariance.Projection).Values, 1e-9);
                }
            }
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void OneRowMatchesTheFormulasForEveryNumberOfComponents(int width)
    {
        var kernels = KernelSet.OfWidth(width);
        for (int count = 1; count <= 18; count++)
        {
            var model = RandomModel(count, 1 + count % 11, 3, count, diagonal: count % 4 == 0);
            var (panels, row) = (
                new ComponentPanels([.. model.Mixture.Select(ComponentGroup.ForPanel)], width),
                model.Sample(1, seed: 2)[0]
            );
            var (logTerms, posteriors) = (new double[panels.PaddedCount], new double[panels.PaddedCount]);

            kernels.RowLogTerms(row, panels, new double[panels.ScratchLength], logTerms);
            double logDensity = kernels.RowPosteriors(logTerms, logTerms.Max(), posteriors);

            Near(model.Components.Select(component => Naive.LogTerm(component, row)), logTerms[..count], 1e-13);
            Near(Naive.Posteriors(model.Components, row), posteriors[..count], 1e-13);
            Near(Naive.LogDensity(model.Components, row), logDensity, 1e-13);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void ExpAndLogAreAccurateToTheLastFewBits(int width)
    {
        var (kernels, random) = (KernelSet.OfWidth(width), new Random(1));
        double[] exponents = [.. Enumerable.Range(0, 4096).Select(i => (i % 2 == 0 ? 599 : 1) * (2 * random.NextDouble() - 1))];
        double[] zeros = new double[exponents.Length],
            powers = [.. zeros],
            logs = [.. zeros];

        kernels.Replace(exponents, zeros, exponents.Length, 0, 0, powers, [.. zeros]);
        kernels.LogDensities(zeros, powers, zeros, powers.Length, logs);

        Near(exponents.Select(_ => 1.0), powers.Zip(exponents, (power, exponent) => power / Math.Exp(exponent)), 1e-15);
        Near(powers.Select(power => Math.Log(power)), logs, 5e-16);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void NegligibleTermsBecomeZeroAndNeverSubnormal(int width)
    {
        double[] exponents =
        [
            .. new[] { -601, -709, -730, -745, -1e10, -1e300, double.MinValue, double.NegativeInfinity }.SelectMany(value =>
                Enumerable.Repeat(value, 4)
            ),
        ];
        double[] powers = [.. exponents.Select(_ => 1.0)];

        KernelSet.OfWidth(width).Replace(exponents, new double[32], 32, 0, 0, powers, new double[32]);

        Assert.All(powers, power => Assert.Equal(0, power));
    }

    [Fact]
    public void ABufferThatIsTooShortIsRefused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            KernelSet.Best.LogDensity(
                AlignedBuffer.WithLines(2),
                128,
                new double[3],
                SquareMatrix.Zero(3, diagonal: true),
                0,
                new double[128]
            )
        );

    private static LocalRows Collect(double[][] rows, int width, bool single)
    {
        var scheduler = new Scheduler(kernels: KernelSet.OfWidth(width));
        var (singles, doubles) = (
            new RowCollector<float>(rows[0].Length, SlabStore.InMemory(), scheduler),
            new RowCollector<double>(rows[0].Length, SlabStore.InMemory(), scheduler)
        );
        foreach (double[] row in rows)
        {
            singles.Add(Views.Singles(row));
            doubles.Add(row);
        }

        return single ? singles.Finish() : doubles.Finish();
    }
}
