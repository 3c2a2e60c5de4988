using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The raw score of each cell of a contingency table; 0 unless the cell is empty or nearly so.</summary>
/// <param name="Features">One, two or three. Only the last keeps its bins: any other number is on its point mass or off it.</param>
/// <param name="RawScores">The last feature's class varies fastest.</param>
internal sealed record CellScores(int[] Features, double[] RawScores)
{
    /// <summary>The number of classes that each feature has in a table.</summary>
    public static int[] ShapeOf(int[] features, Axis[] axes) =>
        [.. features.Select((f, i) => i < features.Length - 1 && axes[f].Bins > 0 ? 2 : axes[f].Count)];

    public static long CellsOf(int[] features, Axis[] axes) =>
        ShapeOf(features, axes).Aggregate(1L, (cells, size) => cells * size);

    /// <summary>The cell so far, once a feature other than the last is taken in.</summary>
    [MethodImpl(Jit.Inline)]
    public static int Within(int cell, Axis axis, int own) =>
        axis.Bins > 0 ? 2 * cell + (own == axis.Bins ? 1 : 0) : cell * axis.Count + own;

    /// <param name="axes">Those of all the features.</param>
    /// <param name="classes">A row's class in each.</param>
    [MethodImpl(Jit.Inline)]
    public double At(Axis[] axes, int[] classes)
    {
        var (cell, last) = (0, Features[^1]);
        foreach (int f in Features.AsSpan(..^1))
        {
            if (classes[f] == Axis.None)
                return 0;
            cell = Within(cell, axes[f], classes[f]);
        }

        return classes[last] == Axis.None ? 0 : RawScores[cell * axes[last].Count + classes[last]];
    }
}
