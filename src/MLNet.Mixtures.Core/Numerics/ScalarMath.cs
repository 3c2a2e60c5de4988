using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>
/// Functions of one number for hot loops. MathNet's sum a series in a closure, which takes ten times as long.
/// </summary>
internal static class ScalarMath
{
    /// <summary>Below this, five terms of a series are exact. Above it, the plain formula loses at most three digits.</summary>
    private const double Small = 1e-3;

    /// <summary>From here on, two terms of Stirling's series are good to 1e-13.</summary>
    private const double Large = 100;

    /// <summary>e^x − 1. The runtime's own is the plain formula.</summary>
    [MethodImpl(Jit.Inline)]
    public static double ExpM1(double x) =>
        Math.Abs(x) < Small ? x * (1 + x * (1.0 / 2 + x * (1.0 / 6 + x * (1.0 / 24 + x / 120)))) : Math.Exp(x) - 1;

    /// <summary>log(1 + x).</summary>
    [MethodImpl(Jit.Inline)]
    public static double LogP1(double x) =>
        Math.Abs(x) < Small ? x * (1 - x * (1.0 / 2 - x * (1.0 / 3 - x * (1.0 / 4 - x / 5)))) : Math.Log(1 + x);

    [MethodImpl(Jit.Inline)]
    public static double LogGamma(double x) =>
        x < Large
            ? SpecialFunctions.GammaLn(x)
            : (x - 0.5) * Math.Log(x) - x + Constants.LogSqrt2Pi + (1.0 / 12 - 1 / (360 * x * x)) / x;
}
