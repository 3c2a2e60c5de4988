using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Four singles, as <see cref="Pairs"/>.</summary>
internal readonly unsafe struct Pairs128(Vector128<float> lanes) : IArithmetic<Pairs128>
{
    private readonly Vector128<float> _lanes = lanes;

    public static int Count => Lanes128.Count;

    public static bool HasManyRegisters => Lanes128.HasManyRegisters;

    [MethodImpl(Jit.Inline)]
    public static Pairs128 operator +(Pairs128 left, Pairs128 right) => new(left._lanes + right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Pairs128 operator -(Pairs128 left, Pairs128 right) => new(left._lanes - right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Pairs128 operator *(Pairs128 left, Pairs128 right) => new(left._lanes * right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Pairs128 Broadcast(double value) => new(Vector128.Create(value).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Pairs128 Load(double* source) => new(Vector128.Load((float*)source));

    [MethodImpl(Jit.Inline)]
    public static Pairs128 MultiplyAdd(Pairs128 left, Pairs128 right, Pairs128 addend) =>
        new(Vector128.MultiplyAddEstimate(left._lanes, right._lanes, addend._lanes));

    [MethodImpl(Jit.Inline)]
    public static Pairs128 LogDensity(Pairs128 distanceSquared, Pairs128 logPeak) =>
        MultiplyAdd(distanceSquared, new(Vector128.Create(-0.5f)), logPeak);

    [MethodImpl(Jit.Inline)]
    public static double Sum(Pairs128 value) => Vector128.Sum(value._lanes);

    [MethodImpl(Jit.Inline)]
    public static void AddSums(Pairs128 first, Pairs128 second, Pairs128 third, Pairs128 fourth, double* totals)
    {
        (Vector128.Load(totals) + Vector128.Create(Sum(first), Sum(second))).Store(totals);
        (Vector128.Load(totals + 2) + Vector128.Create(Sum(third), Sum(fourth))).Store(totals + 2);
    }

    [MethodImpl(Jit.Inline)]
    public static void Store(Pairs128 value, double* destination) => value._lanes.Store((float*)destination);
}
