using System.Runtime.CompilerServices;
using MLNet.Mixtures.Basics;
using static MLNet.Mixtures.Kernels.TileShape;

namespace MLNet.Mixtures.Kernels;

/// <summary>Turns lines of features into rows. It only moves numbers, so it has no need of vectors.</summary>
internal static unsafe class TransposeKernel
{
    /// <summary>A cache line's worth of features at a time, so that every line that is read or written is used whole.</summary>
    private const int Band = 8;

    /// <summary>Writes feature f of each of some rows to <c>result[row × features + f]</c>.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Rows(AlignedBuffer tile, int features, int first, int count, Span<double> result)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(first);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(first + count, TileShape.Rows);
        fixed (
            double* lines = tile.Span[..(features * Stride)],
                rows = result[..((first + count) * features)]
        )
        {
            nint f = 0;
            for (; f + Band <= features; f += Band)
            {
                double* from = lines + f * Stride + first,
                    to = rows + first * features + f;
                for (double* end = from + count; from < end; from++, to += features)
                {
                    (to[0], to[1], to[2], to[3]) = (from[0], from[Stride], from[2 * Stride], from[3 * Stride]);
                    (to[4], to[5], to[6], to[7]) = (from[4 * Stride], from[5 * Stride], from[6 * Stride], from[7 * Stride]);
                }
            }

            for (; f < features; f++)
            {
                for (nint row = first; row < first + count; row++)
                    rows[row * features + f] = lines[f * Stride + row];
            }
        }
    }
}
