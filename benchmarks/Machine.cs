using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>Timing, and what the hardware can do at best.</summary>
internal static class Machine
{
    public static string Description =>
        $"{RuntimeInformation.FrameworkDescription}, {Environment.ProcessorCount} processors, "
        + $"vectors of {KernelSet.Best.Width} doubles";

    public static double Seconds(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    public static double MedianSeconds(int repeats, Action action) =>
        Median(Enumerable.Range(0, repeats).Select(_ => Seconds(action)));

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    /// <summary>
    /// Floating-point operations a second in a loop of nothing but multiply-adds, at the kernels' vector width.
    /// </summary>
    public static double BareFlops(int threads)
    {
        const int Rounds = 10_000_000;
        Func<int, double> loop = KernelSet.Best.Width switch
        {
            8 => Spin<Lanes512>,
            4 => Spin<Lanes256>,
            2 => Spin<Lanes128>,
            _ => Spin<Lanes64>,
        };
        return 2.0
            * 12
            * KernelSet.Best.Width
            * Rounds
            * threads
            / MedianSeconds(9, () => Parallel.For(0, threads, _ => loop(Rounds)));
    }

    [MethodImpl(Jit.Hot)]
    private static double Spin<T>(int rounds)
        where T : struct, ILanes<T>
    {
        T x = T.Broadcast(1.0 / rounds),
            y = x + x;
        T a = x,
            b = a + x,
            c = b + x,
            d = c + x,
            e = d + x,
            f = e + x,
            g = f + x,
            h = g + x,
            i = h + x,
            j = i + x,
            k = j + x,
            l = k + x;
        for (int round = 0; round < rounds; round++)
        {
            (a, b, c, d) = (T.MultiplyAdd(x, y, a), T.MultiplyAdd(x, y, b), T.MultiplyAdd(x, y, c), T.MultiplyAdd(x, y, d));
            (e, f, g, h) = (T.MultiplyAdd(x, y, e), T.MultiplyAdd(x, y, f), T.MultiplyAdd(x, y, g), T.MultiplyAdd(x, y, h));
            (i, j, k, l) = (T.MultiplyAdd(x, y, i), T.MultiplyAdd(x, y, j), T.MultiplyAdd(x, y, k), T.MultiplyAdd(x, y, l));
        }

        return T.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }
}
