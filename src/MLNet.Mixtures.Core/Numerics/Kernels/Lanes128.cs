using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Two doubles: Arm and SSE.</summary>
internal readonly unsafe struct Lanes128(Vector128<double> lanes) : ILanes<Lanes128>
{
    private readonly Vector128<double> _lanes = lanes;

    public static int Count => 2;

    public static bool HasManyRegisters => AdvSimd.Arm64.IsSupported;

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left._lanes + right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left._lanes - right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left._lanes * right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 operator /(Lanes128 left, Lanes128 right) => new(left._lanes / right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Broadcast(double value) => new(Vector128.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Widen(float* source) => new(Vector128.Create((double)source[0], source[1]));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 left, Lanes128 right, Lanes128 addend) =>
        new(Vector128.MultiplyAddEstimate(left._lanes, right._lanes, addend._lanes));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 Max(Lanes128 left, Lanes128 right) => new(Vector128.MaxNative(left._lanes, right._lanes));

    [MethodImpl(Jit.Inline)]
    public static Lanes128 SelectLess(Lanes128 left, Lanes128 right, Lanes128 whenLess, Lanes128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(left._lanes, right._lanes), whenLess._lanes, otherwise._lanes));

    [MethodImpl(Jit.Inline)]
    public static ulong WhereAtMost(Lanes128 left, Lanes128 right) =>
        Vector128.LessThanOrEqual(left._lanes, right._lanes).ExtractMostSignificantBits();

    [MethodImpl(Jit.Inline)]
    public static Lanes128 LogDensity(Lanes128 distanceSquared, Lanes128 logPeak) =>
        VectorMath.LogDensity(distanceSquared, logPeak);

    [MethodImpl(Jit.Inline)]
    public static Lanes128 ShiftIntoExponent(Lanes128 value) => new((value._lanes.AsInt64() << 52).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes128 ShiftOutOfExponent(Lanes128 value) =>
        new((value._lanes.AsInt64() >>> 52).AsDouble() | Vector128.Create(VectorMath.TwoTo52));

    [MethodImpl(Jit.Inline)]
    public static double Sum(Lanes128 value) => Vector128.Sum(value._lanes);

    [MethodImpl(Jit.Inline)]
    public static void AddSums(Lanes128 first, Lanes128 second, Lanes128 third, Lanes128 fourth, double* totals)
    {
        (Vector128.Load(totals) + Vector128.Create(Sum(first), Sum(second))).Store(totals);
        (Vector128.Load(totals + 2) + Vector128.Create(Sum(third), Sum(fourth))).Store(totals + 2);
    }

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes128 value, double* destination) => value._lanes.Store(destination);
}
