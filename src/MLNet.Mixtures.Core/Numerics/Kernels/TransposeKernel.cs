using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Turns lines of features into rows, and chosen rows back into lines.</summary>
internal static unsafe class TransposeKernel
{
    /// <summary>Runs are taken this many at a time, and so are the values of each.</summary>
    public const int Band = 8;

    /// <summary>Rounds up to whole bands.</summary>
    public static int Pad(int count) => (count + Band - 1) & -Band;

    /// <summary>Some runs, with the last repeated to fill its band.</summary>
    public static int[] Runs(IEnumerable<int> runs) =>
        runs.ToArray() is [.., int last] given ? [.. given, .. Enumerable.Repeat(last, Pad(given.Length) - given.Length)] : [];

    /// <summary>
    /// result[c × resultStride + i] = source[runs[i] × sourceStride + c], for each c below <paramref name="length"/>.
    /// That and the number of runs are multiples of half a <see cref="Band"/> and of a whole one.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static void Transpose<T>(
        ReadOnlySpan<T> source,
        int sourceStride,
        ReadOnlySpan<int> runs,
        int length,
        Span<T> result,
        int resultStride
    )
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(runs.Length % Band + length % (Band / 2), 0);
        uint last = 0;
        foreach (int run in runs)
            last = Math.Max(last, (uint)run);

        fixed (int* starts = runs)
        fixed (
            T* from = source[..checked((int)last * sourceStride + length)],
                to = result[..((length - 1) * resultStride + runs.Length)]
        )
        {
            for (int i = 0; i < runs.Length; i += Band)
            {
                if (Avx.IsSupported && sizeof(T) == sizeof(float))
                {
                    Singles((float*)from, sourceStride, starts + i, length, (float*)to + i, resultStride);
                }
                else
                {
                    Four(from, sourceStride, starts + i, length, to + i, resultStride);
                    Four(from, sourceStride, starts + i + 4, length, to + i + 4, resultStride);
                }
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Singles(float* source, nint sourceStride, int* runs, nint length, float* to, nint stride)
    {
        float* r0 = source + runs[0] * sourceStride,
            r1 = source + runs[1] * sourceStride,
            r2 = source + runs[2] * sourceStride,
            r3 = source + runs[3] * sourceStride,
            r4 = source + runs[4] * sourceStride,
            r5 = source + runs[5] * sourceStride,
            r6 = source + runs[6] * sourceStride,
            r7 = source + runs[7] * sourceStride;
        for (nint c = 0; c < length; c += 4, to += 4 * stride)
        {
            Vector256<float> a = Halves(r0 + c, r4 + c),
                b = Halves(r1 + c, r5 + c),
                e = Halves(r2 + c, r6 + c),
                f = Halves(r3 + c, r7 + c);
            Vector256<float> low0 = Avx.UnpackLow(a, b),
                low1 = Avx.UnpackLow(e, f),
                high0 = Avx.UnpackHigh(a, b),
                high1 = Avx.UnpackHigh(e, f);
            Avx.Shuffle(low0, low1, 0x44).Store(to);
            Avx.Shuffle(low0, low1, 0xEE).Store(to + stride);
            Avx.Shuffle(high0, high1, 0x44).Store(to + 2 * stride);
            Avx.Shuffle(high0, high1, 0xEE).Store(to + 3 * stride);
        }
    }

    [MethodImpl(Jit.Inline)]
    private static void Four<T>(T* source, nint sourceStride, int* runs, nint length, T* to, nint stride)
        where T : unmanaged
    {
        T* r0 = source + runs[0] * sourceStride,
            r1 = source + runs[1] * sourceStride,
            r2 = source + runs[2] * sourceStride,
            r3 = source + runs[3] * sourceStride;
        for (nint c = 0; c < length; c += 2, to += 2 * stride)
        {
            if (Avx.IsSupported && sizeof(T) == sizeof(double))
            {
                Vector256<double> even = Halves(r0 + c, r2 + c).AsDouble(),
                    odd = Halves(r1 + c, r3 + c).AsDouble();
                Avx.UnpackLow(even, odd).Store((double*)to);
                Avx.UnpackHigh(even, odd).Store((double*)(to + stride));
            }
            else
            {
                (to[0], to[1], to[2], to[3]) = (r0[c], r1[c], r2[c], r3[c]);
                (to[stride], to[stride + 1], to[stride + 2], to[stride + 3]) = (r0[c + 1], r1[c + 1], r2[c + 1], r3[c + 1]);
            }
        }
    }

    [MethodImpl(Jit.Inline)]
    private static Vector256<float> Halves(void* lower, void* upper) =>
        Avx.InsertVector128(Vector128.Load((float*)lower).ToVector256Unsafe(), Vector128.Load((float*)upper), 1);
}
