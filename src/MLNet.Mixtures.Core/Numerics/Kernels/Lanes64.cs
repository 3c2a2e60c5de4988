using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>One double, for machines without vector instructions.</summary>
internal readonly unsafe struct Lanes64(double lanes) : ILanes<Lanes64>
{
    private readonly double _lanes = lanes;

    public static int Count => 1;

    public static bool HasManyRegisters => false;

    [MethodImpl(Jit.Inline)]
    public static Lanes64 operator +(Lanes64 left, Lanes64 right) => new(left._lanes + right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 operator -(Lanes64 left, Lanes64 right) => new(left._lanes - right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 operator *(Lanes64 left, Lanes64 right) => new(left._lanes * right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 operator /(Lanes64 left, Lanes64 right) => new(left._lanes / right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Broadcast(double value) => new(value);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Load(double* source) => new(*source);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Widen(float* source) => new(*source);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 MultiplyAdd(Lanes64 left, Lanes64 right, Lanes64 addend) =>
        new(double.MultiplyAddEstimate(left._lanes, right._lanes, addend._lanes));

    [MethodImpl(Jit.Inline)]
    public static Lanes64 Max(Lanes64 left, Lanes64 right) => left._lanes > right._lanes ? left : right;

    [MethodImpl(Jit.Inline)]
    public static Lanes64 SelectLess(Lanes64 left, Lanes64 right, Lanes64 whenLess, Lanes64 otherwise) =>
        left._lanes < right._lanes ? whenLess : otherwise;

    [MethodImpl(Jit.Inline)]
    public static ulong WhereAtMost(Lanes64 left, Lanes64 right) => left._lanes <= right._lanes ? 1UL : 0;

    [MethodImpl(Jit.Inline)]
    public static Lanes64 LogDensity(Lanes64 distanceSquared, Lanes64 logPeak) => VectorMath.LogDensity(distanceSquared, logPeak);

    [MethodImpl(Jit.Inline)]
    public static Lanes64 ShiftIntoExponent(Lanes64 value) =>
        new(BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(value._lanes) << 52));

    [MethodImpl(Jit.Inline)]
    public static Lanes64 ShiftOutOfExponent(Lanes64 value) =>
        new(VectorMath.TwoTo52 + (BitConverter.DoubleToInt64Bits(value._lanes) >>> 52));

    [MethodImpl(Jit.Inline)]
    public static double Sum(Lanes64 value) => value._lanes;

    [MethodImpl(Jit.Inline)]
    public static void AddSums(Lanes64 first, Lanes64 second, Lanes64 third, Lanes64 fourth, double* totals)
    {
        totals[0] += first._lanes;
        totals[1] += second._lanes;
        totals[2] += third._lanes;
        totals[3] += fourth._lanes;
    }

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes64 value, double* destination) => *destination = value._lanes;
}
