using MathNet.Numerics.LinearAlgebra;
using MLNet.Mixtures;

/// <summary>Eight partitions of made-up rows. A real source would read a file or run a query for each.</summary>
internal sealed class Readings : IPartitionSource
{
    private static readonly GaussianMixtureModel Truth = new([
        new(0.5, CreateVector.Dense([0.0, 0]), CreateMatrix.DenseOfRowArrays([1.0, 0.6], [0.6, 1])),
        new(0.3, CreateVector.Dense([5.0, 1]), CreateMatrix.DenseOfRowArrays([2.0, 0], [0, 0.5])),
        new(0.2, CreateVector.Dense([1.0, 6]), CreateMatrix.DenseOfRowArrays([0.5, -0.3], [-0.3, 2])),
    ]);

    public IEnumerable<string> Partitions => Enumerable.Range(0, 8).Select(day => $"day-{day}");

    public TrainingData Load(string partition)
    {
        Console.WriteLine($"Silo {Environment.ProcessId} loads {partition}.");
        return new TrainingData(Truth.Sample(250_000, seed: partition[^1]));
    }
}
