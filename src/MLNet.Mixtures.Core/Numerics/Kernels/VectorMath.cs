using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Lane-wise functions that several kernels share.</summary>
internal static class VectorMath
{
    /// <summary>
    /// <see cref="Exp"/> gives zero below this. A term 1e-260 of the largest changes no sum, and its products
    /// would be subnormal, which slows some processors a hundredfold.
    /// </summary>
    public const double LogNegligible = -600;

    /// <summary>Squared distances stop here, so that a row however far away has a finite log-density.</summary>
    public const double FarthestSquared = 1e300;

    /// <summary>From here up a double has no fraction, so adding it moves an integer into the low bits.</summary>
    public const double TwoTo52 = 4503599627370496;

    /// <summary>logPeak − distanceSquared / 2.</summary>
    [MethodImpl(Jit.Inline)]
    public static T LogDensity<T>(T distanceSquared, T logPeak)
        where T : struct, ILanes<T>
    {
        T farthest = T.Broadcast(FarthestSquared);
        return T.MultiplyAdd(T.SelectLess(distanceSquared, farthest, distanceSquared, farthest), T.Broadcast(-0.5), logPeak);
    }

    /// <summary>
    /// e^x to within 3 units in the last place, for x up to 700. Knowing the range halves the work of the library's
    /// version.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static T Exp<T>(T x)
        where T : struct, ILanes<T>
    {
        // x = n ln 2 + r. Adding 1.5 × 2^52 rounds n and leaves it, with the exponent's bias, in the low bits.
        T rounder = T.Broadcast(1.5 * TwoTo52 + 1023);
        T biased = T.MultiplyAdd(x, T.Broadcast(1.4426950408889634), rounder);
        T n = biased - rounder;
        T r = T.MultiplyAdd(n, T.Broadcast(-0.6931471803691238), x);
        r = T.MultiplyAdd(n, T.Broadcast(-1.9082149292705877e-10), r);

        // The Chebyshev interpolant of e^r on |r| ≤ ln 2 / 2.
        T p = T.MultiplyAdd(T.Broadcast(2.7626371065696354e-07), r, T.Broadcast(2.764019739169484e-06));
        p = T.MultiplyAdd(p, r, T.Broadcast(2.480150431378554e-05));
        p = T.MultiplyAdd(p, r, T.Broadcast(0.00019841170230570286));
        p = T.MultiplyAdd(p, r, T.Broadcast(0.001388888893251478));
        p = T.MultiplyAdd(p, r, T.Broadcast(0.008333333385699212));
        p = T.MultiplyAdd(p, r, T.Broadcast(0.041666666666573066));
        p = T.MultiplyAdd(p, r, T.Broadcast(0.16666666666554314));
        p = T.MultiplyAdd(p, r, T.Broadcast(0.5000000000000006));
        p = T.MultiplyAdd(p, r, T.Broadcast(1.0000000000000067));
        p = T.MultiplyAdd(p, r, T.Broadcast(1));

        // Both factors are masked: out of range, either may be infinite and their product subnormal.
        T limit = T.Broadcast(LogNegligible);
        return T.SelectLess(limit, x, p, default) * T.SelectLess(limit, x, T.ShiftIntoExponent(biased), default);
    }

    /// <summary>
    /// ln x for positive normal x. With no special cases to test for, it is four times as fast as the library's
    /// version.
    /// </summary>
    [MethodImpl(Jit.Inline)]
    public static T Log<T>(T x)
        where T : struct, ILanes<T>
    {
        // x = 2^n m with m between √½ and √2, and ln m = 2 atanh s.
        T bias = T.Broadcast(TwoTo52 + 1023),
            one = T.Broadcast(1);
        T n = T.ShiftOutOfExponent(x * T.Broadcast(1.4142135623730951)) - bias;
        T m = x * T.ShiftIntoExponent(bias - n);
        T s = (m - one) / (m + one),
            z = s * s;

        T p = T.MultiplyAdd(T.Broadcast(2.0 / 19), z, T.Broadcast(2.0 / 17));
        p = T.MultiplyAdd(p, z, T.Broadcast(2.0 / 15));
        p = T.MultiplyAdd(p, z, T.Broadcast(2.0 / 13));
        p = T.MultiplyAdd(p, z, T.Broadcast(2.0 / 11));
        p = T.MultiplyAdd(p, z, T.Broadcast(2.0 / 9));
        p = T.MultiplyAdd(p, z, T.Broadcast(2.0 / 7));
        p = T.MultiplyAdd(p, z, T.Broadcast(2.0 / 5));
        p = T.MultiplyAdd(p, z, T.Broadcast(2.0 / 3));
        p = T.MultiplyAdd(p, z, T.Broadcast(2));
        return T.MultiplyAdd(n, T.Broadcast(0.6931471805599453), p * s);
    }

    /// <summary>A squared distance, with NaN and overflow as <see cref="FarthestSquared"/>.</summary>
    [MethodImpl(Jit.Inline)]
    public static double AtMostFarthest(double distanceSquared) =>
        distanceSquared < FarthestSquared ? distanceSquared : FarthestSquared;
}
