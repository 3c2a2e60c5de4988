using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>A mean and a whitening matrix, rounded to singles and laid out as <see cref="Pairs"/>.</summary>
/// <param name="Mean">A slot for each feature.</param>
/// <param name="Whitening">A slot for each entry.</param>
/// <param name="PeakShift">What the rounding of the whitening adds to the log of the peak density.</param>
internal sealed record PairedGaussian(double[] Mean, SquareMatrix Whitening, double PeakShift)
{
    /// <summary>
    /// The most that the terms of a whitened value may exceed it by: those that the spread makes, which cancel in
    /// squares too, and those of the mean. A single has seven digits, so each leaves three or four.
    /// </summary>
    private const double MostCancellation = 64,
        FarthestMean = 1024;

    /// <summary>Null if singles are too coarse or too narrow in range for this Gaussian.</summary>
    [MethodImpl(Jit.Hot)]
    public static PairedGaussian? TryCreate(double[] mean, SquareMatrix covariance, SquareMatrix whitening)
    {
        double[] centre = new double[mean.Length],
            deviations = new double[mean.Length],
            factor = new double[whitening.Values.Length];
        double peakRatio = 1;
        for (int a = 0; a < mean.Length; a++)
        {
            (centre[a], deviations[a]) = (Pairs.Of((float)mean[a]), Math.Sqrt(covariance[a, a]));
            double spreadTerms = 0,
                meanTerms = 0;
            int start = whitening.IsDiagonal ? 0 : a * mean.Length;
            for (int b = whitening.IsDiagonal ? a : 0; b <= a; b++)
            {
                double entry = whitening.Values[start + b],
                    size = Math.Abs(entry);
                factor[start + b] = Pairs.Of(size * deviations[b] < 1e-12 ? 0 : (float)entry);
                spreadTerms += size * deviations[b];
                meanTerms += size * Math.Abs(mean[b]);
            }

            bool inRange = deviations[a] is > MostCancellation / Pairs.Range and < Pairs.Range;
            if (!(inRange && spreadTerms < MostCancellation && meanTerms < FarthestMean))
                return null;
            peakRatio *= (float)whitening[a, a] / whitening[a, a];
        }

        return new(centre, SquareMatrix.Of(mean.Length, whitening.IsDiagonal, factor), Math.Log(peakRatio));
    }
}
