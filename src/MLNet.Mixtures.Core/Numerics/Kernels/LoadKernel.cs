using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Copies one stored line into a tile, and starts fetching the same line of the next tile.</summary>
internal static unsafe class LoadKernel<T>
    where T : struct, ILanes<T>
{
    [MethodImpl(Jit.Inline)]
    public static void Singles(float* source, int rows, double* destination, byte* next)
    {
        Prefetcher.Range(next, rows * sizeof(float));
        for (nint row = 0; row < rows; row += 2 * T.Count)
        {
            T.Store(T.Widen(source + row), destination + row);
            T.Store(T.Widen(source + row + T.Count), destination + row + T.Count);
        }
    }

    [MethodImpl(Jit.Inline)]
    public static void Doubles(double* source, int rows, double* destination, byte* next)
    {
        Prefetcher.Range(next, rows * sizeof(double));
        for (nint row = 0; row < rows; row += Strip<T>.Count)
            Strip<T>.Load(source + row).Store(destination + row);
    }
}
