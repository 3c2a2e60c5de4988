using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Tests;

/// <summary>The t, level and sparse families against independent truth, and under each of the paper's solvers.</summary>
public sealed class TableFamilyTests
{
    private static readonly BlockLayout Layout = new(3, new(Blocks.Categorical, 4), new(Blocks.Normal));
    private static readonly double[][] Values = WithMissing(
        Make(1, Runs(120, 90, 60), (group, random) =>
            [
                .. random.NextStudent(4, 2 * group, group % 2, 0).Cast<double>(),
                random.Next(2) == 0 ? group : random.Next(4),
                random.Next(3) == 0 ? random.NextNormal(group) : double.NaN,
            ]
        ),
        0.15,
        seed: 1
    );
    private static readonly double[] Weights = [.. Values.Select((_, i) => 0.5 + i % 3)];

    /// <summary>Every solver with each family. Without a structure there are only independent features.</summary>
    public static TheoryData<MixtureSolver, CovarianceType?, bool> Methods()
    {
        var methods = new TheoryData<MixtureSolver, CovarianceType?, bool>();
        foreach (MixtureSolver solver in Enum.GetValues<MixtureSolver>())
        {
            methods.Add(solver, null, false);
            foreach (
                var structure in new[] { CovarianceType.Full, CovarianceType.Diagonal, CovarianceType.Tied, CovarianceType.VEI }
            )
            {
                methods.Add(solver, structure, false);
                methods.Add(solver, structure, true);
            }
        }

        return methods;
    }

    [Fact]
    public void EmFollowsTheTranscriptionWithMissingValuesAndWeights()
    {
        NaiveTable[] naive = [.. Enumerable.Range(0, 3).Select(NaiveStart)];
        var solver = new EmSolver(
            Encoded(Layout),
            Rules(Layout).For(Family(Layout, CovarianceType.Full, true), StepEffort.Exact) with
            {
                Prior = null,
            }
        );
        Mixture mixture = Start(Layout, hasTails: true);

        for (int cycle = 0; cycle < 8; cycle++)
        {
            Statistics pass = solver.Open(mixture);
            Near(
                Values.Select((row, i) => Weights[i] * Math.Log(naive.Sum(component => component.Term(row)))).Sum(),
                pass.LogLikelihood,
                1e-11
            );
            (mixture, naive) = (solver.Cycle(pass), NaiveTable.Cycle(naive, Values, Weights));
        }

        Near(
            naive.SelectMany(own =>
                (double[])
                    [
                        own.Weight,
                        own.Freedom,
                        .. own.Centre,
                        .. own.Scale.ToRowMajorArray(),
                        .. own.Levels,
                        own.Mean,
                        own.Variance,
                    ]
            ),
            from component in mixture
            let own = component.Density
            from value in (double[])
                [
                    component.Weight,
                    own.Freedom!.Value,
                    .. own.Core!.Mean,
                    .. own.Core.Spread(false).Values,
                    .. own.Independent.AtLine(3),
                    .. own.Independent.AtLine(4)[1..],
                ]
            select value,
            1e-9
        );
    }

    /// <summary>What never falls is the likelihood with the log prior, less n (Σp − 1) under CEMM.</summary>
    [Theory]
    [MemberData(nameof(Methods))]
    public void NoStepOfAnySolverLowersItsObjectiveAndAllEndAtAFixedPointOfEm(
        MixtureSolver kind,
        CovarianceType? structure,
        bool hasTails
    )
    {
        BlockLayout layout = structure is null ? new(0, Layout.Features) : Layout;
        LocalRows rows = Encoded(layout);
        UpdateRule rule = Rules(layout).For(Family(layout, structure ?? CovarianceType.Diagonal, hasTails), StepEffort.Exact);
        var (solver, em) = (Solver.Create(kind, rows, rule), new EmSolver(rows, rule));
        double Objective(Mixture mixture) =>
            rows.Pass(mixture, new(ScatterKind.None)).LogLikelihood
            + rule.LogPrior(mixture)
            - rows.TotalWeight * (mixture.TotalWeight - 1);

        Mixture mixture = em.Cycle(em.Open(Start(layout, hasTails)));
        List<double> levels = [Objective(mixture)];
        for (int cycle = 0; cycle < 15; cycle++)
        {
            Mixture stepped = mixture;
            for (int j = 0; j < mixture.Count && solver is ComponentWiseSolver steps; j++)
                levels.Add(Objective(stepped = steps.Step(steps.Expect(stepped, j))));
            levels.Add(Objective(mixture = solver.Cycle(solver.Open(mixture))));
        }

        Mixture end = new SolverRun(solver, mixture.Normalized(), accelerate: true).Run(3000, 1e-11).Mixture;
        NeverFalls([.. levels, Objective(end)], 1e-12);
        Assert.InRange(Objective(em.Cycle(em.Open(end))) - Objective(end), -1e-9, 1e-6);
    }

    [Fact]
    public void AShortcutGivesNearlyTheStatisticsOfAnExactPass()
    {
        Mixture mixture = new(
            from shift in Enumerable.Range(0, 20)
            from component in Start(Layout, hasTails: true)
            let own = component.Density
            select new Component(1.0 / 60, Density.Of(own.Core!.WithMean([300 * shift, 0, 0]), 50, own.Independent))
        );
        LocalRows rows = Encoded(Layout, [.. Values.Select((row, i) => (double[])[300 * (i % 20) + i % 7 / 7.0, .. row[1..]])]);
        using var shortcut = new Shortcut();

        double[] listed = rows.Pass(mixture, new(ScatterKind.Full, Shortcut: shortcut)).Values;

        Assert.NotNull(shortcut.ListsFor(rows.Store, mixture));
        Near(rows.Pass(mixture, new(ScatterKind.Full)).Values, listed, 1e-3);
    }

    [Fact]
    public void LatentClassesFollowFlexmixFromTheSameStart()
    {
        JsonNode reference = Reference("latent-class.json");
        var layout = new BlockLayout(0, Enumerable.Repeat(new BlockFeature(Blocks.Categorical, 2), 6));
        LocalRows rows = new TrainingData(Flatten(reference["flags"]).Chunk(6))
        {
            Labels = Flatten(reference["start"]).Select(label => (int)label),
        }.Collect(new(), SlabStore.InMemory());
        var blank = IndependentParameters.Blank(layout);
        UpdateRule rule = new UpdateRules(new([], 0)).For(Family(layout, CovarianceType.Diagonal, false), StepEffort.Exact);
        var first = new EmSolver(rows, rule);
        Mixture start = first.Cycle(first.Open(new(Enumerable.Repeat(new Component(1.0 / 3, Density.Of(null, blank)), 3))));

        Assert.All(reference["cases"]!.AsArray(), expected =>
        {
            SolverRun run = new SolverRun(new EmSolver(rows.WithoutLabels(), rule), start, accelerate: false).Run(
                (int)expected!["cycles"]! - 1,
                0
            );

            Near((double)expected["logLikelihood"]!, run.LogLikelihood, 1e-10);
            Near(
                Flatten(expected["chances"]),
                run.Mixture.SelectMany(component => component.Density.Independent.Values.Where((_, slot) => slot % 2 == 1)),
                1e-9
            );
        });
    }

    [Fact]
    public void StudentDensitiesAreScipysInTilesAndRowByRow()
    {
        JsonNode reference = Reference("student.json");
        double[][] rows =
        [
            .. reference["rows"]!.AsArray().Select(row => row!.AsArray().Select(value => (double?)value ?? double.NaN).ToArray()),
        ];
        var core = new MatrixGaussian(
            Flatten(reference["centre"]),
            CovarianceMatrix.Create(SquareMatrix.Of(3, false, Flatten(reference["scale"])))
        );
        var coding = new TableCoding(
            "ABC".Select(name => new NumberCoding(new($"{name}", CellType.Number), new(0, 1), null, null, 0, false))
        );

        Assert.All(reference["cases"]!.AsArray(), expected =>
        {
            var mixture = Mixture.Of(Density.Of(core, (double)expected!["freedom"]!, IndependentParameters.None));
            double InTile(double[] row) =>
                new TrainingData([row]).Collect(new(), SlabStore.InMemory()).Pass(mixture, new(ScatterKind.None)).LogLikelihood;

            Near(Flatten(expected["logDensities"]), rows.Select(InTile), 1e-11);
            Near(
                Flatten(expected["logDensities"]),
                rows.Select(row => new MixtureModel(new(coding, mixture, Hierarchy.None, Captions.None)).LogDensity([row])),
                1e-11
            );
        });
    }

    private static NaiveTable NaiveStart(int j) =>
        new(
            1.0 / 3,
            CreateVector.Dense([1.5 * j, 0.3 * j, 0.1]),
            CreateMatrix.DenseIdentity<double>(3),
            7,
            [0.4 - 0.1 * j, 0.2, 0.1 + 0.1 * j, 0.3],
            0.5 * j,
            2
        );

    private static Mixture Start(BlockLayout layout, bool hasTails) =>
        new(
            from own in Enumerable.Range(0, 3).Select(NaiveStart)
            let core = new MatrixGaussian(
                [.. own.Centre],
                CovarianceMatrix.Create(SquareMatrix.Of(3, false, own.Scale.ToRowMajorArray()))
            )
            let independent = new IndependentParameters(layout, [.. own.Levels, 0.3, own.Mean, own.Variance])
            select new Component(
                own.Weight,
                Density.Of(layout.JointCount > 0 ? core : null, hasTails ? own.Freedom : null, independent)
            )
        );

    private static Family Family(BlockLayout layout, CovarianceType structure, bool hasTails) =>
        new(MatrixStructure.Of(structure), layout, hasTails);

    private static UpdateRules Rules(BlockLayout layout) =>
        new UpdateRules(new([1, 1, 1], 1e-9)).With(new(layout, [0.3, 0.3, 0.2, 0.2, 0.3, 1, 1.5]), rowWeight: 1);

    private static LocalRows Encoded(BlockLayout layout, double[][]? rows = null) =>
        new TrainingData(
            (rows ?? Values).Select(
                double[] (row) =>
                    [.. row[..layout.JointCount], .. row[3..].Select(value => double.IsNaN(value) ? BlockFeature.Missing : value)]
            )
        )
        {
            Weights = Weights,
        }.Collect(new(), SlabStore.InMemory());
}
