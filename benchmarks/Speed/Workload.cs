using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>
/// Made-up rows in single precision. At the usual separation the clusters overlap, so that posteriors are really soft.
/// </summary>
internal sealed record Workload(
    string Name,
    int Rows,
    int Features,
    int Components,
    CovarianceType Structure,
    double Separation = 3
)
{
    public static Workload Tall { get; } = new("tall", 1_000_000, 2, 8, CovarianceType.Full);

    public static Workload Medium { get; } = new("medium", 200_000, 16, 16, CovarianceType.Full);

    public static Workload[] Standard { get; } =
    [Tall, Medium, new("wide", 50_000, 64, 8, CovarianceType.Full), new("diagonal", 200_000, 40, 64, CovarianceType.Diagonal)];

    /// <summary>Shapes that fit no vector width, and clusters so far apart that most posteriors underflow.</summary>
    private static Workload[] Neighbours =>
        [
            .. "1000000,3,7,Full 200000,17,13,Full 50000,61,9,Full 200000,37,59,Diagonal".Split(' ').Select(Parse),
            .. Standard.Select(workload => workload with { Name = $"{workload.Name}, separated", Separation = 30 }),
        ];

    /// <summary>
    /// The arithmetic that an EM cycle cannot do without: a multiply-add for each entry of a triangle or diagonal,
    /// twice over.
    /// </summary>
    public double FlopsPerCycle =>
        2.0 * Rows * Components * (Structure == CovarianceType.Full ? Features * (Features + 3) : 4 * Features);

    public static Workload[] Named(string[] names) =>
        names.Length == 0
            ? Standard
            :
            [
                .. names.SelectMany(name =>
                    name == "neighbours" ? Neighbours : [Array.Find(Standard, workload => workload.Name == name) ?? Parse(name)]
                ),
            ];

    public GaussianMixtureModel Truth()
    {
        var normal = new Normal(new Random(0));
        return new([
            .. Enumerable
                .Range(0, Components)
                .Select(_ =>
                {
                    Vector<double> mean = CreateVector.Random<double>(Features, normal) * (Separation / Math.Sqrt(Features));
                    Matrix<double> shape =
                        Structure == CovarianceType.Diagonal
                            ? CreateMatrix.Diagonal<double>(
                                Features,
                                Features,
                                _ => ContinuousUniform.Sample(normal.RandomSource, 0.7, 1.3)
                            )
                            : CreateMatrix.DenseIdentity<double>(Features)
                                + CreateMatrix.Random<double>(Features, Features, normal) * (0.3 / Math.Sqrt(Features));
                    return new GaussianComponent(1.0 / Components, mean, shape.TransposeThisAndMultiply(shape));
                }),
        ]);
    }

    /// <summary>The rows, made as they are read.</summary>
    public IEnumerable<float[]> Generate()
    {
        const int Batch = 500;
        GaussianMixtureModel truth = Truth();
        return Enumerable
            .Range(0, (Rows + Batch - 1) / Batch)
            .SelectMany(batch => truth.Sample(Batch, seed: HashOf(batch)))
            .Take(Rows)
            .Select(row => Array.ConvertAll(row, value => (float)value));
    }

    /// <summary>
    /// The start that every library is given: equal weights, the first rows as means, and identity covariances.
    /// </summary>
    public GaussianMixtureModel Start() =>
        new(
            Generate()
                .Take(Components)
                .Select(row => new GaussianComponent(
                    1.0 / Components,
                    CreateVector.Dense(Features, f => (double)row[f]),
                    CreateMatrix.DiagonalIdentity<double>(Features)
                ))
        );

    /// <summary>Generators with consecutive seeds give related numbers.</summary>
    private static int HashOf(int batch) => (int)(System.Numerics.BitOperations.Crc32C(0, (uint)batch) * 2654435761 >> 1);

    private static Workload Parse(string text) =>
        text.Split(',') is [var rows, var features, var components, ("Full" or "Diagonal") and var structure, .. var rest]
            ? new(
                text,
                int.Parse(rows, provider: null),
                int.Parse(features, provider: null),
                int.Parse(components, provider: null),
                Enum.Parse<CovarianceType>(structure),
                rest is [var separation] ? double.Parse(separation, provider: null) : 3
            )
            : throw new ArgumentException($"'{text}' is not a workload. Run with no arguments for the forms.");
}
