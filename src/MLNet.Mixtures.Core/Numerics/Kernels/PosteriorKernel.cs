using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using static MLNet.Mixtures.Numerics.TileShape;

namespace MLNet.Mixtures.Numerics;

/// <summary>Log-sum-exp across the components of each row of a tile.</summary>
internal static unsafe class PosteriorKernel<T>
    where T : struct, ILanes<T>
{
    /// <summary>
    /// Replaces each log term by exp(term − largest), and gives each row's largest log term and the sum of the results.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static void Exponentiate(double* terms, int rows, int components, double* logLargest, double* sums)
    {
        double* end = terms + (nint)components * Stride;
        for (int row = 0; row < rows; row += 2 * T.Count)
        {
            T largest0 = T.Broadcast(double.MinValue),
                largest1 = largest0;
            for (double* line = terms + row; line < end; line += Stride)
            {
                largest0 = T.Max(largest0, T.Load(line));
                largest1 = T.Max(largest1, T.Load(line + T.Count));
            }

            T sum0 = default,
                sum1 = default;
            for (double* line = terms + row; line < end; line += Stride)
            {
                T term0 = VectorMath.Exp(T.Load(line) - largest0);
                T term1 = VectorMath.Exp(T.Load(line + T.Count) - largest1);
                T.Store(term0, line);
                T.Store(term1, line + T.Count);
                sum0 += term0;
                sum1 += term1;
            }

            T.Store(largest0, logLargest + row);
            T.Store(largest1, logLargest + row + T.Count);
            T.Store(sum0, sums + row);
            T.Store(sum1, sums + row + T.Count);
        }
    }

    /// <summary>Writes each row's log-density, logScale + log(sum), and returns their weighted total.</summary>
    [MethodImpl(Jit.Hot)]
    public static double LogDensities(double* logScales, double* sums, double* weights, int rows, double* result)
    {
        T total = default;
        for (int row = 0; row < rows; row += T.Count)
        {
            T logDensity = T.Load(logScales + row) + VectorMath.Log(T.Load(sums + row));
            T.Store(logDensity, result + row);
            total = T.MultiplyAdd(T.Load(weights + row), logDensity, total);
        }

        return T.Sum(total);
    }

    /// <summary>Replaces each positive value by its logarithm.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Log(double* values, int rows)
    {
        for (int row = 0; row < rows; row += T.Count)
            T.Store(VectorMath.Log(T.Load(values + row)), values + row);
    }

    /// <summary>result = numerators / denominators.</summary>
    [MethodImpl(Jit.Hot)]
    public static void Divide(double* numerators, double* denominators, int rows, double* result)
    {
        for (int row = 0; row < rows; row += T.Count)
            T.Store(T.Load(numerators + row) / T.Load(denominators + row), result + row);
    }

    /// <summary>Writes one component's share of each row, factor × term × scale, and returns their total.</summary>
    [MethodImpl(Jit.Hot)]
    public static double Shares(double factor, double* terms, double* scales, int rows, double* result)
    {
        T total0 = default,
            total1 = default,
            common = T.Broadcast(factor);
        for (int row = 0; row < rows; row += 2 * T.Count)
        {
            Prefetcher.NextTile(terms + row);
            Prefetcher.NextTile(terms + row + T.Count);
            T share0 = common * T.Load(terms + row) * T.Load(scales + row);
            T share1 = common * T.Load(terms + row + T.Count) * T.Load(scales + row + T.Count);
            T.Store(share0, result + row);
            T.Store(share1, result + row + T.Count);
            total0 += share0;
            total1 += share1;
        }

        return T.Sum(total0 + total1);
    }
}
