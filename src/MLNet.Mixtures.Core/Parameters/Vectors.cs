using System.Numerics;
using System.Runtime.CompilerServices;

namespace MLNet.Mixtures;

/// <summary>Arithmetic on short spans of doubles.</summary>
internal static class Vectors
{
    /// <summary>Σ left[i] × right[i], over the length of <paramref name="left"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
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
        int i = 0;
        for (; i + Vector<double>.Count <= target.Length; i += Vector<double>.Count)
            (new Vector<double>(target[i..]) + factor * new Vector<double>(source[i..])).CopyTo(target[i..]);

        for (; i < target.Length; i++)
            target[i] += factor * source[i];
    }

    /// <summary>origin + factor × step.</summary>
    public static double[] Offset(ReadOnlySpan<double> origin, double factor, ReadOnlySpan<double> step)
    {
        double[] result = [.. origin];
        AddScaled(result, factor, step);
        return result;
    }

    public static double[] Difference(ReadOnlySpan<double> left, ReadOnlySpan<double> right) => Offset(left, -1, right);

    /// <summary>The position of the first largest value.</summary>
    [MethodImpl(Jit.Inline)]
    public static int IndexOfMax(ReadOnlySpan<double> values)
    {
        int best = 0;
        double largest = values[0];
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] > largest)
                (best, largest) = (i, values[i]);
        }

        return best;
    }
}
