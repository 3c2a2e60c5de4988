using MathNet.Numerics.LinearAlgebra;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Tests;

/// <summary>The bounded likelihood that candidates are compared by.</summary>
public sealed class NoisyRowsTests
{
    private static readonly double[][] Rows =
    [
        .. RandomModel(3, 2, 3, seed: 1)
            .Sample(200, seed: 1)
            .Select(row => new[] { Math.Round(row[0]), Math.Round(row[1] / 2) * 2 }),
    ];

    private static readonly Matrix<double> Rounding = Matrix<double>.Build.DenseOfDiagonalArray([1.0 / 12, 4.0 / 12]),
        Spacing = Matrix<double>.Build.DenseOfRowMajor(2, 2, [0.5, 0.2, 0.2, 0.3]);

    private static NoisyRows Noisy =>
        new(
            new TrainingData(Rows).Collect(new(), SlabStore.InMemory()).Store,
            new RowNoise(
                SquareMatrix.OfDiagonal([.. Rounding.Diagonal()]),
                SquareMatrix.Of(2, diagonal: false, Spacing.ToRowMajorArray()),
                RowWeight: 1
            )
        );

    [Fact]
    public void ItAveragesEachLogTermOverTheIntervalThatARowStandsFor()
    {
        var model = RandomModel(3, 2, 3, seed: 2);

        // Two-point Gauss–Legendre quadrature in each feature is exact for a quadratic.
        double[] nodes = [-0.5 / Math.Sqrt(3), 0.5 / Math.Sqrt(3)];
        double Averaged(GaussianComponent component, double[] row) =>
            nodes.SelectMany(_ => nodes, (u, v) => Naive.LogTerm(component, [row[0] + u, row[1] + 2 * v])).Average();
        double expected =
            Rows.Sum(row => Math.Log(model.Components.Sum(component => Math.Exp(Averaged(component, row)))))
            - model.Components.Sum(component => component.Covariance.Solve(Spacing).Trace() / 2);

        Near(expected, Noisy.Pass(model.Mixture, new PassRequest(ScatterKind.None)).LogLikelihood, 1e-12);
    }

    [Fact]
    public void OneComponentGetsTheRoundingAndOneRowOfTheSpacing()
    {
        Matrix<double> plain = GaussianMixture.Fit(Rows, Textbook(StartAt([0, 0]), 1)).Model.Components[0].Covariance;

        MatrixMoments moments = Noisy.Pass(StartAt([0, 0]).Mixture, new PassRequest(ScatterKind.Full)).MatrixMomentsOf(0);

        Near((plain + Rounding + Spacing / 200).ToRowMajorArray(), moments.Spread.Values, 1e-12);
    }

    [Fact]
    public void NoSolverOrStructureLowersIt() =>
        Assert.All(Methods().Where(method => method.Solver != MixtureSolver.Cemm), method =>
        {
            UpdateRule rule = new UpdateRules(new([1, 1], 1e-6)).For(Family.Gaussians(FamilyOf(method.Structure, 2), 2));
            var solver = Solver.Create(method.Solver, Noisy, rule);

            NeverFalls(
                new SolverRun(solver, StartAt([-2, 0], [0, 2], [2, 0]).Mixture, accelerate: false).Run(40, tolerance: 0).Trace
            );
        });
}
