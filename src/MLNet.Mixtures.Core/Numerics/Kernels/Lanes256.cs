using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Four doubles: AVX2.</summary>
internal readonly unsafe struct Lanes256(Vector256<double> lanes) : ILanes<Lanes256>
{
    private readonly Vector256<double> _lanes = lanes;

    public static int Count => 4;

    public static bool HasManyRegisters => false;

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left._lanes + right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left._lanes - right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left._lanes * right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 operator /(Lanes256 left, Lanes256 right) => new(left._lanes / right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Broadcast(double value) => new(Vector256.Create(value));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Widen(float* source) => new(Vector256.WidenLower(Vector128.Load(source).ToVector256Unsafe()));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 left, Lanes256 right, Lanes256 addend) =>
        new(Vector256.MultiplyAddEstimate(left._lanes, right._lanes, addend._lanes));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 Max(Lanes256 left, Lanes256 right) => new(Vector256.MaxNative(left._lanes, right._lanes));

    [MethodImpl(Jit.Inline)]
    public static Lanes256 SelectLess(Lanes256 left, Lanes256 right, Lanes256 whenLess, Lanes256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(left._lanes, right._lanes), whenLess._lanes, otherwise._lanes));

    [MethodImpl(Jit.Inline)]
    public static ulong WhereAtMost(Lanes256 left, Lanes256 right) =>
        Vector256.LessThanOrEqual(left._lanes, right._lanes).ExtractMostSignificantBits();

    [MethodImpl(Jit.Inline)]
    public static Lanes256 LogDensity(Lanes256 distanceSquared, Lanes256 logPeak) =>
        VectorMath.LogDensity(distanceSquared, logPeak);

    [MethodImpl(Jit.Inline)]
    public static Lanes256 ShiftIntoExponent(Lanes256 value) => new((value._lanes.AsInt64() << 52).AsDouble());

    [MethodImpl(Jit.Inline)]
    public static Lanes256 ShiftOutOfExponent(Lanes256 value) =>
        new((value._lanes.AsInt64() >>> 52).AsDouble() | Vector256.Create(VectorMath.TwoTo52));

    [MethodImpl(Jit.Inline)]
    public static double Sum(Lanes256 value) => Vector256.Sum(value._lanes);

    [MethodImpl(Jit.Inline)]
    public static void AddSums(Lanes256 first, Lanes256 second, Lanes256 third, Lanes256 fourth, double* totals)
    {
        if (!Avx.IsSupported)
        {
            (Vector256.Load(totals) + Vector256.Create(Sum(first), Sum(second), Sum(third), Sum(fourth))).Store(totals);
            return;
        }

        // Transposing while adding takes a third of the instructions of four separate sums.
        var front = Avx.HorizontalAdd(first._lanes, second._lanes);
        var back = Avx.HorizontalAdd(third._lanes, fourth._lanes);
        var sums = Avx.Permute2x128(front, back, 0x20) + Avx.Permute2x128(front, back, 0x31);
        (Vector256.Load(totals) + sums).Store(totals);
    }

    [MethodImpl(Jit.Inline)]
    public static void Store(Lanes256 value, double* destination) => value._lanes.Store(destination);
}
