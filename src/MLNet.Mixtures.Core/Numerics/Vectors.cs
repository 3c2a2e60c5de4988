using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Arithmetic on spans of doubles.</summary>
internal static class Vectors
{
    /// <summary>
    /// From this length <see cref="TensorPrimitives"/> is faster, and its bits do not depend on alignment. On short spans
    /// it is no faster, and compiling it would add a third to a small program's first fit.
    /// </summary>
    private const int Long = 64;

    /// <summary>Σ left[i] × right[i], over the length of <paramref name="left"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        if (left.Length >= Long)
            return TensorPrimitives.Dot(left, right[..left.Length]);

        Vector<double> sums = default;
        int i = 0;
        for (; i + Vector<double>.Count <= left.Length; i += Vector<double>.Count)
            sums += new Vector<double>(left[i..]) * new Vector<double>(right[i..]);

        double sum = Vector.Sum(sums);
        for (; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    /// <summary>target += factor × source, over the length of <paramref name="target"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        if (target.Length >= Long)
        {
            TensorPrimitives.MultiplyAdd(source[..target.Length], factor, target, target);
            return;
        }

        int i = 0;
        for (; i + Vector<double>.Count <= target.Length; i += Vector<double>.Count)
            (new Vector<double>(target[i..]) + factor * new Vector<double>(source[i..])).CopyTo(target[i..]);

        for (; i < target.Length; i++)
            target[i] += factor * source[i];
    }

    /// <summary>Rotates each pair of values in place: (x, y) becomes (cos x + sin y, cos y − sin x).</summary>
    [MethodImpl(Jit.Hot)]
    public static void Turn(Span<double> first, Span<double> second, double sin, double cos)
    {
        Span<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(first),
            ys = MemoryMarshal.Cast<double, Vector<double>>(second)[..xs.Length];
        for (int i = 0; i < xs.Length; i++)
            (xs[i], ys[i]) = (cos * xs[i] + sin * ys[i], cos * ys[i] - sin * xs[i]);
        for (int i = xs.Length * Vector<double>.Count; i < first.Length; i++)
            (first[i], second[i]) = (cos * first[i] + sin * second[i], cos * second[i] - sin * first[i]);
    }

    /// <summary>origin + factor × step.</summary>
    public static double[] Offset(ReadOnlySpan<double> origin, double factor, ReadOnlySpan<double> step)
    {
        double[] result = [.. origin];
        AddScaled(result, factor, step);
        return result;
    }

    public static double[] Difference(ReadOnlySpan<double> left, ReadOnlySpan<double> right) => Offset(left, -1, right);

    /// <summary>The position of the first largest value. <see cref="TensorPrimitives"/> takes up to twice as long.</summary>
    [MethodImpl(Jit.Inline)]
    public static int IndexOfMax(ReadOnlySpan<double> values)
    {
        // Two passes with no branch on the values beat one pass whose branch cannot be predicted.
        double front = values[0],
            back = front;
        for (int i = 0; 2 * i < values.Length; i++)
            (front, back) = (double.MaxNative(front, values[i]), double.MaxNative(back, values[^(i + 1)]));
        return MemoryMarshal.Cast<double, long>(values).IndexOf(BitConverter.DoubleToInt64Bits(double.MaxNative(front, back)));
    }
}
