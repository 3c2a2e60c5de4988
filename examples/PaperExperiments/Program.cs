using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using MLNet.Mixtures;

// The two experiments of Celeux, Chrétien, Forbes and Mkhadri, each over 100 samples of 300 rows.
// Given a folder, it also draws the paper's three figures there, from the first samples.
const int Samples = 100,
    Rows = 300;
MixtureSolver[] solvers = [MixtureSolver.Em, MixtureSolver.Sage, MixtureSolver.Cemm];
(bool Accelerate, MixtureSolver Solver)[] methods =
[
    .. solvers.Select(solver => (false, solver)),
    .. solvers.Select(solver => (true, solver)),
];
Experiment separated = new("Well separated", Thirds([0, 3, 6], [1, 1, 1]), StartAroundTheMean);
Experiment overlapping = new("Overlapping", Thirds([0, 3, 3], [1, 1, 4]), _ => Thirds([0, 0.1, 0.2], [1, 1, 1]));

Console.WriteLine(
    "Cycles are medians: to come within 0.001 of the run's final log-likelihood, " + "and to stop at the default tolerance."
);
foreach (Experiment experiment in new[] { separated, overlapping })
{
    Console.WriteLine($"\n{experiment.Name,-20}  To 0.001  To stop  Mean log-likelihood  Same end as EM  On the floor");
    MixtureReport[]? em = null;
    foreach (var (accelerate, solver) in methods)
    {
        Console.Write($"{solver.ToString().ToUpperInvariant() + (accelerate ? ", accelerated" : ""),-20}");
        MixtureReport[] runs =
        [
            .. ParallelEnumerable
                .Range(0, Samples)
                .AsOrdered()
                .Select(seed => Run(experiment, seed, solver, accelerate, 20_000, 1e-6)),
        ];
        em ??= runs;
        Console.WriteLine(
            $"{runs.Select(run => (double)run.LogLikelihoodTrace.TakeWhile(value => value < run.LogLikelihood - 0.001).Count()).Median(),10:F0}"
                + $"{runs.Select(run => (double)run.Iterations).Median(),9:F0}{runs.Average(run => run.LogLikelihood),21:F2}"
                + $"{runs.Zip(em).Count(pair => Math.Abs(pair.First.LogLikelihood - pair.Second.LogLikelihood) < 0.01),16}"
                + $"{runs.Count(run => run.Warnings.Any(warning => warning.Contains("floor", StringComparison.Ordinal))),14}"
        );
    }
}

if (args is [string folder])
{
    Directory.CreateDirectory(folder);
    foreach (
        var (figure, experiment, seed, cycles) in new[]
        {
            (1, separated, 0, 150),
            (2, overlapping, 0, 1000),
            (3, overlapping, 1, 1000),
        }
    )
    {
        var plot = MixturePlots.Convergence([
            .. solvers.Select(solver => Run(experiment, seed, solver, accelerate: false, cycles, tolerance: 0)),
        ]);
        plot.Title($"{experiment.Name}, sample {seed + 1}");
        Console.WriteLine(plot.SavePng(Path.Combine(folder, $"paper-{figure}.png"), 560, 340).Path);
    }
}

static MixtureReport Run(Experiment experiment, int seed, MixtureSolver solver, bool accelerate, int cycles, double tolerance)
{
    double[][] rows = experiment.Truth.Sample(Rows, seed);
    return GaussianMixture
        .Fit(
            rows,
            new MixtureOptions
            {
                InitialModel = experiment.Start(rows),
                Solver = solver,
                Accelerate = accelerate,
                MaximumNumberOfIterations = cycles,
                OptimizationTolerance = tolerance,
            }
        )
        .Report;
}

static GaussianMixtureModel StartAroundTheMean(double[][] rows)
{
    var (mean, deviation) = (rows.Average(row => row[0]), rows.Select(row => row[0]).PopulationStandardDeviation());
    return Thirds([mean - deviation, mean, mean + deviation], [.. Enumerable.Repeat(deviation * deviation, 3)]);
}

static GaussianMixtureModel Thirds(double[] means, double[] variances) =>
    new(
        means.Zip(
            variances,
            (mean, variance) => new GaussianComponent(1.0 / 3, CreateVector.Dense(1, mean), CreateMatrix.Dense(1, 1, variance))
        )
    );

internal sealed record Experiment(string Name, GaussianMixtureModel Truth, Func<double[][], GaussianMixtureModel> Start);
