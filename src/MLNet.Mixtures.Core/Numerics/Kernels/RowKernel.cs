using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Scores a single row. There are no other rows to fill a vector with, so its lanes are components.</summary>
internal static unsafe class RowKernel<T>
    where T : struct, ILanes<T>
{
    /// <summary>
    /// Writes log(weight × density) for each component, from panels laid out as <see cref="ComponentPanels"/>
    /// describes.
    /// </summary>
    [MethodImpl(Jit.Hot)]
    public static void LogTerms(
        double* row,
        int features,
        bool diagonal,
        double* panel,
        int components,
        double* centred,
        double* result
    )
    {
        for (int first = 0; first < components; first += T.Count)
        {
            T logPeak = T.Load(panel),
                distance = default;
            panel += T.Count;
            if (diagonal)
            {
                // One chain of multiply-adds would leave the processor idle, so four features go at once.
                Quad<T, Four> sums = default;
                nint f = 0;
                for (; f + 4 <= features; f += 4, panel += 8 * T.Count)
                {
                    sums.A = AddSquare(row[f], panel, sums.A);
                    sums.B = AddSquare(row[f + 1], panel + 2 * T.Count, sums.B);
                    sums.C = AddSquare(row[f + 2], panel + 4 * T.Count, sums.C);
                    sums.D = AddSquare(row[f + 3], panel + 6 * T.Count, sums.D);
                }

                for (; f < features; f++, panel += 2 * T.Count)
                    distance = AddSquare(row[f], panel, distance);
                distance += sums.A + sums.B + (sums.C + sums.D);
            }
            else
            {
                for (nint f = 0; f < features; f++, panel += T.Count)
                    T.Store(T.Broadcast(row[f]) - T.Load(panel), centred + f * T.Count);
                T.Store(default, centred + features * T.Count);

                for (int start = 0; start < features; start += 4)
                {
                    // Even and odd columns are summed apart, since four chains of multiply-adds leave the processor half idle.
                    Quad<T, Four> even = default,
                        odd = default;
                    double* end = centred + Math.Min(start + 4, features) * T.Count;
                    for (double* next = centred; next < end; next += 2 * T.Count, panel += 8 * T.Count)
                    {
                        even.AddProduct(Quad<T, Four>.Load(panel, T.Count), T.Load(next));
                        odd.AddProduct(Quad<T, Four>.Load(panel + 4 * T.Count, T.Count), T.Load(next + T.Count));
                    }

                    even.Add(odd);
                    distance += T.MultiplyAdd(even.A, even.A, even.B * even.B) + T.MultiplyAdd(even.C, even.C, even.D * even.D);
                }
            }

            T.Store(VectorMath.LogDensity(distance, logPeak), result + first);
        }
    }

    /// <summary>Writes the posteriors that go with the log terms, and returns the log of the terms' sum.</summary>
    [MethodImpl(Jit.Hot)]
    public static double Posteriors(double* logTerms, int components, double logLargest, double* result)
    {
        T sums = default;
        for (int first = 0; first < components; first += T.Count)
        {
            T term = VectorMath.Exp(T.Load(logTerms + first) - T.Broadcast(logLargest));
            T.Store(term, result + first);
            sums += term;
        }

        double sum = T.Sum(sums);
        T scale = T.Broadcast(1 / sum);
        for (int first = 0; first < components; first += T.Count)
            T.Store(T.Load(result + first) * scale, result + first);
        return logLargest + Math.Log(sum);
    }

    [MethodImpl(Jit.Inline)]
    private static T AddSquare(double value, double* meanAndWhitening, T sum)
    {
        T whitened = (T.Broadcast(value) - T.Load(meanAndWhitening)) * T.Load(meanAndWhitening + T.Count);
        return T.MultiplyAdd(whitened, whitened, sum);
    }
}
