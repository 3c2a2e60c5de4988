using System.Globalization;
using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Tests;

/// <summary>Seeded and real data, and short ways to write models.</summary>
internal static class Samples
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static double[][] Iris => Csv("iris.csv");

    /// <summary>The numeric columns of the rows that have them all.</summary>
    public static double[][] Csv(string file) =>
        [
            .. File.ReadLines(Path.Combine(Root, "data", file))
                .Skip(1)
                .Select(line =>
                    line.Split(',')
                        .Where(cell => cell is [>= '0' and <= '9', ..])
                        .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))
                        .ToArray()
                )
                .Where(row => row.Length > 0),
        ];

    public static JsonNode Reference(string file) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(Root, "tests", "reference", file)))!;

    /// <summary>Every number below a node, in order.</summary>
    public static double[] Flatten(JsonNode? node) => node is JsonArray array ? [.. array.SelectMany(Flatten)] : [(double)node!];

    /// <summary>A component whose covariance is given as one variance, a diagonal, or all its entries.</summary>
    public static GaussianComponent Gaussian(double weight, double[] mean, params double[] covariance) =>
        new(
            weight,
            Vector<double>.Build.Dense(mean),
            covariance.Length <= mean.Length
                ? Matrix<double>.Build.Diagonal(mean.Length, mean.Length, f => covariance[f % covariance.Length])
                : Matrix<double>.Build.DenseOfRowMajor(mean.Length, mean.Length, covariance)
        );

    public static GaussianMixtureModel Model(params GaussianComponent[] components) => new(components);

    /// <summary>Equal weights and unit covariances at the given means.</summary>
    public static GaussianMixtureModel StartAt(params double[][] means) =>
        new(means.Select(mean => Gaussian(1.0 / means.Length, mean, 1)));

    /// <summary>
    /// Components with random means and correlations, about <paramref name="spread"/> deviations from the origin.
    /// </summary>
    public static GaussianMixtureModel RandomModel(int components, int features, double spread, int seed, bool diagonal = false)
    {
        var normal = new Normal(new Random(seed));
        return new(
            Enumerable
                .Range(0, components)
                .Select(j =>
                {
                    var root =
                        Matrix<double>.Build.DenseIdentity(features)
                        + Matrix<double>.Build.Random(features, features, normal) * (0.3 / Math.Sqrt(features));
                    return new GaussianComponent(
                        2.0 * (components + j) / (components * (3 * components - 1)),
                        Vector<double>.Build.Random(features, normal) * (spread / Math.Sqrt(features)),
                        diagonal
                            ? Matrix<double>.Build.DiagonalOfDiagonalVector(root.PointwiseMultiply(root).RowSums())
                            : root.TransposeAndMultiply(root)
                    );
                })
                .ToArray()
        );
    }

    /// <summary>Factor analysers of equal weight, with random loadings and noise, about <paramref name="spread"/> from the origin.</summary>
    public static GaussianMixtureModel RandomAnalysers(
        int components,
        int features,
        int factors,
        double spread,
        int seed,
        bool tied = false
    )
    {
        var normal = new Normal(new Random(seed));
        (Matrix<double> Loadings, Vector<double> Noise) Shape() =>
            (
                Matrix<double>.Build.Random(features, factors, normal),
                Vector<double>.Build.Random(features, normal).Map(value => Math.Exp(value / 3))
            );

        var shared = Shape();
        return new([
            .. from j in Enumerable.Range(0, components)
            let own = tied ? shared : Shape()
            let mean = Vector<double>.Build.Random(features, normal) * (spread / Math.Sqrt(features))
            select GaussianComponent.FromFactors(1.0 / components, mean, own.Loadings, own.Noise),
        ]);
    }

    /// <summary>The same model with each covariance multiplied out by MathNet.</summary>
    public static GaussianMixtureModel MultipliedOut(GaussianMixtureModel model) =>
        new(
            model.Components.Select(component => new GaussianComponent(
                component.Weight,
                component.Mean,
                component.Loadings!.TransposeAndMultiply(component.Loadings)
                    + Matrix<double>.Build.DiagonalOfDiagonalVector(component.NoiseVariances)
            ))
        );

    /// <summary>So many rows about each centre in turn, with the given deviation.</summary>
    public static double[][] Blobs(int seed, params (int Count, double[] Centre, double Deviation)[] blobs)
    {
        var random = new Random(seed);
        return
        [
            .. blobs.SelectMany(blob =>
                Enumerable
                    .Range(0, blob.Count)
                    .Select(_ => blob.Centre.Select(mean => Normal.Sample(random, mean, blob.Deviation)).ToArray())
            ),
        ];
    }

    /// <summary>Three clear clusters of 120, 100 and 80 rows in two features, one after another.</summary>
    public static double[][] ThreeBlobs(int seed = 1) => Blobs(seed, (120, [0, 0], 1), (100, [10, 1], 1), (80, [4, 10], 1));

    /// <summary>A row for each of the groups in turn, made from its group and a seeded source of chance.</summary>
    public static double[][] Make(int seed, int[] groups, Func<int, Random, double[]> row)
    {
        var random = new Random(seed * 7919 + 13);
        return [.. groups.Select(group => row(group, random))];
    }

    /// <summary>Rows about so many centres, made as they are read, through one array.</summary>
    public static IEnumerable<double[]> Streamed(int count, int features, int clusters, int seed = 1)
    {
        var (row, random) = (new double[features], new Random(seed));
        for (int i = 0; i < count; i++)
        {
            for (int f = 0; f < features; f++)
                row[f] = (f % clusters == i % clusters ? 8 : 0) + random.NextDouble() + random.NextDouble();
            yield return row;
        }
    }

    public static double NextNormal(this Random random, double mean = 0, double deviation = 1) =>
        Normal.Sample(random, mean, deviation);

    /// <summary>1 with the given probability, and otherwise 0.</summary>
    public static double NextFlag(this Random random, double probability) => random.NextDouble() < probability ? 1 : 0;

    public static int[] Runs(params int[] counts) => [.. counts.SelectMany((count, label) => Enumerable.Repeat(label, count))];

    public static double[][] WithMissing(double[][] rows, double share, int seed)
    {
        var random = new Random(seed);
        return [.. rows.Select(row => row.Select(value => random.NextDouble() < share ? double.NaN : value).ToArray())];
    }

    /// <summary>Exactly so many textbook cycles from a start.</summary>
    public static MixtureOptions Textbook(
        GaussianMixtureModel start,
        int cycles,
        MixtureSolver solver = MixtureSolver.Em,
        CovarianceType structure = CovarianceType.Full
    ) =>
        new()
        {
            InitialModel = start,
            Solver = solver,
            Covariance = structure,
            Accelerate = false,
            MaximumNumberOfIterations = cycles,
            OptimizationTolerance = 0,
        };

    /// <summary>The exact M-step that a fit of these rows would end with.</summary>
    public static UpdateRule RuleFor(ITrainingRows rows, CovarianceStructure structure) =>
        new UpdateRules(
            new(FeatureScales.Measure(rows, rows.Summary.FeatureCount).Local, VarianceFloor.DefaultRegularization)
        ).For(Family.Gaussians(structure, rows.Summary.FeatureCount), StepEffort.Exact);

    public static GaussianMixtureModel Overlapping =>
        Model(Gaussian(1.0 / 3, [0], 1), Gaussian(1.0 / 3, [3], 1), Gaussian(1.0 / 3, [3], 4));

    public static GaussianMixtureModel OverlappingStart => StartAt([0], [0.1], [0.2]);

    private static string FindRoot(string directory) =>
        File.Exists(Path.Combine(directory, "MLNet.Mixtures.sln")) ? directory : FindRoot(Path.GetDirectoryName(directory)!);
}
