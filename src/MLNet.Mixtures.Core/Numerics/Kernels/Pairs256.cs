using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Eight singles, as <see cref="Pairs"/>.</summary>
internal readonly unsafe struct Pairs256(Vector256<float> lanes) : IArithmetic<Pairs256>
{
    private readonly Vector256<float> _lanes = lanes;

    public static int Count => Lanes256.Count;

    public static bool HasManyRegisters => Lanes256.HasManyRegisters;

    [MethodImpl(Jit.Inline)]
    public static Pairs256 operator +(Pairs256 left, Pairs256 right) => new(left._lanes + right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Pairs256 operator -(Pairs256 left, Pairs256 right) => new(left._lanes - right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Pairs256 operator *(Pairs256 left, Pairs256 right) => new(left._lanes * right._lanes);

    [MethodImpl(Jit.Inline)]
    public static Pairs256 Broadcast(double value) => new(Vector256.Create(value).AsSingle());

    [MethodImpl(Jit.Inline)]
    public static Pairs256 Load(double* source) => new(Vector256.Load((float*)source));

    [MethodImpl(Jit.Inline)]
    public static Pairs256 MultiplyAdd(Pairs256 left, Pairs256 right, Pairs256 addend) =>
        new(Vector256.MultiplyAddEstimate(left._lanes, right._lanes, addend._lanes));

    [MethodImpl(Jit.Inline)]
    public static Pairs256 LogDensity(Pairs256 distanceSquared, Pairs256 logPeak) =>
        MultiplyAdd(distanceSquared, new(Vector256.Create(-0.5f)), logPeak);

    [MethodImpl(Jit.Inline)]
    public static double Sum(Pairs256 value) => Vector256.Sum(value._lanes);

    [MethodImpl(Jit.Inline)]
    public static void AddSums(Pairs256 first, Pairs256 second, Pairs256 third, Pairs256 fourth, double* totals)
    {
        Vector128<float> sums;
        if (Avx.IsSupported)
        {
            var halves = Avx.HorizontalAdd(
                Avx.HorizontalAdd(first._lanes, second._lanes),
                Avx.HorizontalAdd(third._lanes, fourth._lanes)
            );
            sums = halves.GetLower() + halves.GetUpper();
        }
        else
        {
            sums = Vector128.Create((float)Sum(first), (float)Sum(second), (float)Sum(third), (float)Sum(fourth));
        }

        (Vector256.Load(totals) + Vector256.WidenLower(sums.ToVector256Unsafe())).Store(totals);
    }

    [MethodImpl(Jit.Inline)]
    public static void Store(Pairs256 value, double* destination) => value._lanes.Store((float*)destination);
}
