using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Eight doubles: AVX-512.</summary>
internal readonly unsafe struct Lanes512(Vector512<double> lanes) : ILanes<Lanes512>
{
    private readonly Vector512<double> _lanes = lanes;

    public static int Count => 8;

    public static bool HasManyRegisters => true;

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left._lanes + right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left._lanes - right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left._lanes * right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left._lanes / right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Broadcast(double value) => new(Vector512.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Widen(float* source) => new(Vector512.WidenLower(Vector256.Load(source).ToVector512Unsafe()));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(left._lanes, right._lanes, addend._lanes));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 Max(Lanes512 left, Lanes512 right) => new(Vector512.MaxNative(left._lanes, right._lanes));

    [MethodImpl(Jit.Inline)]
    public static Lanes512 SelectLess(Lanes512 left, Lanes512 right, Lanes512 whenLess, Lanes512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(left._lanes, right._lanes), whenLess._lanes, otherwise._lanes));

    [MethodImpl(Jit.Inline)]
    public static ulong WhereAtMost(Lanes512 left, Lanes512 right) =>
        Vector512.LessThanOrEqual(left._lanes, right._lanes).ExtractMostSignificantBits();

    [MethodImpl(Jit.Inline)]
    public static Lanes512 LogDensity(Lanes512 distanceSquared, Lanes512 logPeak) =>
        VectorMath.LogDensity(distanceSquared, logPeak);

    [MethodImpl(Jit.Inline)]
    public static Lanes512 ShiftIntoExponent(Lanes512 value) => new((value._lanes.AsInt64() << 52).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes512 ShiftOutOfExponent(Lanes512 value) =>
        new((value._lanes.AsInt64() >>> 52).AsDouble() | Vector512.Create(VectorMath.TwoTo52));

    [MethodImpl(Jit.Inline)]
    public static double Sum(Lanes512 value) => Vector512.Sum(value._lanes);

    [MethodImpl(Jit.Inline)]
    public static void AddSums(Lanes512 first, Lanes512 second, Lanes512 third, Lanes512 fourth, double* totals) =>
        Lanes256.AddSums(first.Fold(), second.Fold(), third.Fold(), fourth.Fold(), totals);

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes512 value, double* destination) => value._lanes.Store(destination);

    [MethodImpl(Jit.Inline)]
    private Lanes256 Fold() => new(_lanes.GetLower() + _lanes.GetUpper());
}
