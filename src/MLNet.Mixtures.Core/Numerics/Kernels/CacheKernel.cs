using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Upkeep of the densities that SAGE and CEMM keep, each stored as a multiple of its row's scale.</summary>
internal static unsafe class CacheKernel<T>
    where T : struct, ILanes<T>
{
    /// <summary>A sum that falls to this share of what it was has lost eight bits to cancellation.</summary>
    private const double Cancellation = 1.0 / 256;

    /// <summary>Within these bounds a sum neither overflows nor misses a term that was flushed to zero.</summary>
    private const double Smallest = 1e-100,
        Largest = 1e100;

    /// <summary>
    /// Replaces one component's terms with exp(logDensity − logScale) and moves each row's sum to match.
    /// Returns false if some sum has lost precision or left the safe range.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static bool Replace(
        double* logDensities,
        double* logScales,
        int rows,
        double oldWeight,
        double newWeight,
        double* terms,
        double* sums
    )
    {
        T faults = default,
            one = T.Broadcast(1),
            ceiling = T.Broadcast(-VectorMath.LogNegligible);
        for (int row = 0; row < rows; row += T.Count)
        {
            Prefetcher.NextTile(logScales + row);
            Prefetcher.NextTile(terms + row);
            Prefetcher.NextTile(sums + row);
            T exponent = T.Load(logDensities + row) - T.Load(logScales + row);
            T term = VectorMath.Exp(T.SelectLess(exponent, ceiling, exponent, ceiling));
            T before = T.Load(sums + row);
            T after = T.MultiplyAdd(
                term,
                T.Broadcast(newWeight),
                T.MultiplyAdd(T.Load(terms + row), T.Broadcast(-oldWeight), before)
            );
            T.Store(term, terms + row);
            T.Store(after, sums + row);
            faults = T.SelectLess(T.Max(before * T.Broadcast(Cancellation), T.Broadcast(Smallest)), after, faults, one);
            faults = T.SelectLess(after, T.Broadcast(Largest), faults, one);
        }

        return T.Sum(faults) == 0;
    }

    /// <summary>sums += weight × terms.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Accumulate(double weight, double* terms, int rows, double* sums)
    {
        for (int row = 0; row < rows; row += T.Count)
        {
            Prefetcher.NextTile(terms + row);
            T.Store(T.MultiplyAdd(T.Load(terms + row), T.Broadcast(weight), T.Load(sums + row)), sums + row);
        }
    }

    [MethodImpl(Jit.Hot)]
    public static bool AreInRange(double* sums, int rows)
    {
        T faults = default,
            one = T.Broadcast(1);
        for (int row = 0; row < rows; row += T.Count)
        {
            faults = T.SelectLess(T.Broadcast(Smallest), T.Load(sums + row), faults, one);
            faults = T.SelectLess(T.Load(sums + row), T.Broadcast(Largest), faults, one);
        }

        return T.Sum(faults) == 0;
    }
}
