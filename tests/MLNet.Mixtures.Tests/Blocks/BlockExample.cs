using MathNet.Numerics.Distributions;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Tests;

/// <summary>A table of two columns and two groups that a block is to model, and the model that it gives.</summary>
/// <param name="Kind">That of both columns.</param>
/// <param name="Draw">A cell for a row of some group, given a normal value that the row's cells share.</param>
/// <param name="Atoms">The values that have a probability of their own, in rising order.</param>
internal sealed record BlockExample(FeatureKind Kind, Func<int, Random, double, double> Draw, params double[] Atoms)
{
    /// <summary>One for each registered block, by its name.</summary>
    private static readonly Dictionary<string, BlockExample> Examples = new()
    {
        ["Gaussian"] = new(FeatureKind.Continuous, (group, random, shared) => random.NextNormal(7 * group + shared / 2))
        {
            IsContinuous = true,
        },
        ["Student t"] = new(FeatureKind.Continuous, (group, random, shared) =>
            12 * group + StudentT.Sample(random, shared / 2, 1, 5)
        )
        {
            IsContinuous = true,
            HasTails = true,
        },

        // The last atom is a level that no row has.
        ["categorical"] = new(FeatureKind.Discrete, (group, random, _) => 2 * group + random.Next(2), 0, 1, 2, 3, 4),
        ["normal"] = new(FeatureKind.Piled, (group, random, _) => random.Next(5) < 3 ? 0 : random.NextNormal(10 + 8 * group), 0)
        {
            IsContinuous = true,
        },
        ["negativeBinomial"] = new(
            FeatureKind.Count,
            (group, random, _) => Poisson.Sample(random, Gamma.Sample(random, 6, 6) * (2 + 38 * group)),
            [.. Enumerable.Range(0, 400)]
        ),
    };

    public static TheoryData<string> Names => [.. Blocks.All.Select(block => block.Name)];

    public static int[] Groups { get; } = Runs(360, 240);

    /// <summary>Whether the values between the atoms have a density.</summary>
    public bool IsContinuous { get; init; }

    public bool HasTails { get; init; }

    /// <summary>A twentieth of the cells are missing.</summary>
    public double[][] Rows =>
        field ??= WithMissing(
            Make(1, Groups, (group, random) =>
                random.NextNormal() is var shared ? [Draw(group, random, shared), Draw(group, random, shared)] : []
            ),
            0.05,
            seed: 1
        );

    public TableData Table => new(["A", "B"], Rows.Select(row => new object?[] { row[0], row[1] }));

    public Dictionary<string, FeatureKind> Kinds => new() { ["A"] = Kind, ["B"] = Kind };

    public TableFit Fit =>
        field ??= TableMixture.Fit(
            Table,
            new()
            {
                NumberOfClusters = 2,
                FeatureKinds = Kinds,
                HeavyTails = HasTails,
                AnyShape = false,
            }
        );

    /// <summary>
    /// Rising values with their weights in a sum over the atoms and an integral between them. The midpoints are evenly spaced
    /// in asinh(x / 10), which reaches far into heavy tails.
    /// </summary>
    public IEnumerable<(double Value, double Weight)> Quadrature =>
        Enumerable
            .Range(-3000, IsContinuous ? 6000 : 0)
            .Select(step => (Value: 10 * Math.Sinh((step + 0.5) / 500), Weight: 10 * Math.Cosh((step + 0.5) / 500) / 500))
            .Concat(Atoms.Select(atom => (Value: atom, Weight: 1.0)))
            .OrderBy(point => point.Value);

    public static BlockExample Of(string block) => Examples[block];
}
