using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Finds the rows of a tile that a component has a share of.</summary>
internal static unsafe class ListKernel<T>
    where T : struct, ILanes<T>
{
    /// <summary>Raises each row's largest log term so far to the given one.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Raise(double* terms, int rows, double* largest)
    {
        for (int row = 0; row < rows; row += T.Count)
            T.Store(T.Max(T.Load(largest + row), T.Load(terms + row)), largest + row);
    }

    /// <summary>Writes the rows whose log term is within the margin of their largest, and returns their number.</summary>
    [MethodImpl(Jit.Hot)]
    public static int Select(double* terms, double* largest, double margin, int rows, int* chosen)
    {
        int count = 0;
        for (int first = 0; first < rows; first += TileShape.LongestStrip)
        {
            ulong near = 0;
            for (int i = 0; i < TileShape.LongestStrip; i += T.Count)
                near |= T.WhereAtMost(T.Load(largest + first + i), T.Load(terms + first + i) + T.Broadcast(margin)) << i;
            for (; near != 0; near &= near - 1)
                chosen[count++] = first + BitOperations.TrailingZeroCount(near);
        }

        return count;
    }

    /// <summary>Replaces each value by its exponential.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Exponentiate(double* values, int count)
    {
        for (int i = 0; i < count; i += T.Count)
            T.Store(VectorMath.Exp(T.Load(values + i)), values + i);
    }
}
