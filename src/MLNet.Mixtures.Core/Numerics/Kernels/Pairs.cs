using System.Numerics;
using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>
/// Single precision on the kernels of double precision. Two singles lie in the place of each double: those of
/// consecutive rows in a line, and two copies of a parameter. A kernel then sees half as many rows.
/// </summary>
internal static unsafe class Pairs
{
    /// <summary>
    /// Numbers within this factor of 1 can be multiplied four at a time, and summed, within the range of singles.
    /// </summary>
    public const double Range = 1e7;

    /// <summary>A share this far below the least that is in range changes no sum, and its products would be subnormal.</summary>
    private const float Negligible = (float)(1e-9 / Range);

    /// <summary>The slots that so many rows take, in whole strips. What the last strip has past the rows is never used.</summary>
    public static int Slots(int rows, int strip) => (rows / 2 + strip - 1) & -strip;

    /// <summary>The slot that holds a parameter twice.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Of(float value) =>
        BitConverter.UInt64BitsToDouble(BitConverter.SingleToUInt32Bits(value) * 0x1_0000_0001UL);

    /// <summary>Rounds lines of a tile to singles.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Narrow(AlignedBuffer tile, int lines, int rows, AlignedBuffer pairs)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, TileShape.Rows);
        fixed (
            double* doubles = tile.Span[..(lines * TileShape.Stride)],
                singles = pairs.Span[..(lines * TileShape.Stride)]
        )
        {
            for (nint start = 0; start < lines * TileShape.Stride; start += TileShape.Stride)
            {
                for (nint row = 0; row < rows; row += Vector<float>.Count)
                    Narrowed(doubles + start + row).Store((float*)(singles + start) + row);
            }
        }
    }

    /// <summary>The inverse of <see cref="Narrow"/>.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Widen(AlignedBuffer pairs, int lines, int rows, AlignedBuffer tile)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, TileShape.Rows);
        fixed (
            double* doubles = tile.Span[..(lines * TileShape.Stride)],
                singles = pairs.Span[..(lines * TileShape.Stride)]
        )
        {
            for (nint start = 0; start < lines * TileShape.Stride; start += TileShape.Stride)
            {
                for (nint row = 0; row < rows; row += Vector<float>.Count)
                {
                    Vector.Widen(Vector.Load((float*)(singles + start) + row), out Vector<double> low, out Vector<double> high);
                    low.Store(doubles + start + row);
                    high.Store(doubles + start + row + Vector<double>.Count);
                }
            }
        }
    }

    /// <summary>Rounds a line of shares to singles, and returns whether the largest is within <see cref="Range"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public static bool TryNarrowShares(double* shares, int rows, double* pairs)
    {
        Vector<float> largest = default;
        for (nint row = 0; row < rows; row += Vector<float>.Count)
        {
            Vector<float> values = Narrowed(shares + row);
            largest = Vector.MaxNative(largest, values);
            (values & Vector.GreaterThan<float>(values, new(Negligible))).Store((float*)pairs + row);
        }

        return Vector.LessThanAll(largest, new((float)Range)) && Vector.GreaterThanAny(largest, new((float)(1 / Range)));
    }

    [MethodImpl(Jit.Inline)]
    private static Vector<float> Narrowed(double* source) =>
        Vector.Narrow(Vector.Load(source), Vector.Load(source + Vector<double>.Count));
}
