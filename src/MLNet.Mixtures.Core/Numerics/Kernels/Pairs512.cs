using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Sixteen singles, as <see cref="Pairs"/>.</summary>
internal readonly unsafe struct Pairs512(Vector512<float> lanes) : IArithmetic<Pairs512>
{
    private readonly Vector512<float> _lanes = lanes;

    public static int Count => Lanes512.Count;

    public static bool HasManyRegisters => Lanes512.HasManyRegisters;

    [MethodImpl(Jit.Inline)]
    public static Pairs512 operator +(Pairs512 left, Pairs512 right) => new(left._lanes + right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Pairs512 operator -(Pairs512 left, Pairs512 right) => new(left._lanes - right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Pairs512 operator *(Pairs512 left, Pairs512 right) => new(left._lanes * right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Pairs512 Broadcast(double value) => new(Vector512.Create(value).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Pairs512 Load(double* source) => new(Vector512.Load((float*)source));

    [MethodImpl(Jit.Inline)]
    public static Pairs512 MultiplyAdd(Pairs512 left, Pairs512 right, Pairs512 addend) =>
        new(Vector512.MultiplyAddEstimate(left._lanes, right._lanes, addend._lanes));

    [MethodImpl(Jit.Inline)]
    public static Pairs512 LogDensity(Pairs512 distanceSquared, Pairs512 logPeak) =>
        MultiplyAdd(distanceSquared, new(Vector512.Create(-0.5f)), logPeak);

    [MethodImpl(Jit.Inline)]
    public static double Sum(Pairs512 value) => Vector512.Sum(value._lanes);

    [MethodImpl(Jit.Inline)]
    public static void AddSums(Pairs512 first, Pairs512 second, Pairs512 third, Pairs512 fourth, double* totals) =>
        Pairs256.AddSums(first.Fold(), second.Fold(), third.Fold(), fourth.Fold(), totals);

    [MethodImpl(Jit.Inline)]
    public static void Store(Pairs512 value, double* destination) => value._lanes.Store((float*)destination);

    [MethodImpl(Jit.Inline)]
    private Pairs256 Fold() => new(_lanes.GetLower() + _lanes.GetUpper());
}
