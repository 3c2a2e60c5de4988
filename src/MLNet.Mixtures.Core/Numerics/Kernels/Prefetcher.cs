using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>
/// Starts fetching what the next tile will need. The processor's own prefetcher loses the thread while other kernels
/// run, and a step of SAGE or CEMM waits mostly on memory. A prefetch never faults, so it may run past a buffer's end.
/// </summary>
internal static unsafe class Prefetcher
{
    /// <summary>In bytes, on x64 and on most Arm processors.</summary>
    private const int CacheLine = 64;

    [MethodImpl(Jit.Inline)]
    public static void Range(byte* start, int length)
    {
        for (nint offset = 0; Sse.IsSupported && offset < length; offset += 2 * CacheLine)
        {
            Sse.Prefetch1(start + offset);
            Sse.Prefetch1(start + offset + CacheLine);
        }
    }

    /// <summary>For as much of a part of an array as there is.</summary>
    [MethodImpl(Jit.Inline)]
    public static void Range(ReadOnlySpan<byte> array, int start, int length)
    {
        fixed (byte* first = array)
            Range(first + start, Math.Min(length, array.Length - start));
    }

    /// <summary>For a place in a line of the density cache, where the tiles lie end to end.</summary>
    [MethodImpl(Jit.Inline)]
    public static void NextTile(double* position)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(position + TileShape.Rows);
    }
}
