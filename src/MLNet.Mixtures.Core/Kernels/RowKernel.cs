using System.Runtime.CompilerServices;

namespace MLNet.Mixtures;

/// <summary>Scores a single row. There are no other rows to fill a vector with, so its lanes are components.</summary>
internal static unsafe class RowKernel<T>
    where T : struct, ILanes<T>
{
    /// <summary>Writes log(weight × density) for each component, from panels laid out as <see cref="ComponentPanels"/> describes.</summary>
    [MethodImpl(Jit.Hot)]
    public static void LogTerms(double* row, int features, bool diagonal, double* panel, int components, double* centred, double* result)
    {
        for (int first = 0; first < components; first += T.Count)
        {
            T logPeak = T.Load(panel), distance = default;
            panel += T.Count;
            if (diagonal)
            {
                for (nint f = 0; f < features; f++, panel += 2 * T.Count)
                {
                    T whitened = (T.Broadcast(row[f]) - T.Load(panel)) * T.Load(panel + T.Count);
                    distance = T.MultiplyAdd(whitened, whitened, distance);
                }
            }
            else
            {
                for (nint f = 0; f < features; f++, panel += T.Count)
                    T.Store(T.Broadcast(row[f]) - T.Load(panel), centred + f * T.Count);

                for (int start = 0; start < features; start += 4)
                {
                    T z0 = default, z1 = default, z2 = default, z3 = default;
                    double* end = centred + Math.Min(start + 4, features) * T.Count;
                    for (double* next = centred; next < end; next += T.Count, panel += 4 * T.Count)
                    {
                        T c = T.Load(next);
                        z0 = T.MultiplyAdd(c, T.Load(panel), z0);
                        z1 = T.MultiplyAdd(c, T.Load(panel + T.Count), z1);
                        z2 = T.MultiplyAdd(c, T.Load(panel + 2 * T.Count), z2);
                        z3 = T.MultiplyAdd(c, T.Load(panel + 3 * T.Count), z3);
                    }

                    distance = T.MultiplyAdd(z3, z3, T.MultiplyAdd(z2, z2, T.MultiplyAdd(z1, z1, T.MultiplyAdd(z0, z0, distance))));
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
}
