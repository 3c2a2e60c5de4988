using System.Runtime.CompilerServices;
using MLNet.Mixtures.Basics;

namespace MLNet.Mixtures.Kernels;

/// <summary>
/// Consecutive rows held in four vectors, or in two where registers are few. The vectors are independent, so the
/// processor overlaps their latencies; the JIT drops the unused pair.
/// </summary>
internal unsafe struct Strip<T>
    where T : struct, ILanes<T>
{
    private T _a,
        _b,
        _c,
        _d;

    /// <summary>The number of rows in a strip.</summary>
    public static int Count
    {
        [MethodImpl(Jit.Inline)]
        get => T.HasManyRegisters ? 4 * T.Count : 2 * T.Count;
    }

    [MethodImpl(Jit.Inline)]
    public static Strip<T> Load(double* source)
    {
        Strip<T> strip = default;
        strip._a = T.Load(source);
        strip._b = T.Load(source + T.Count);
        if (T.HasManyRegisters)
        {
            strip._c = T.Load(source + 2 * T.Count);
            strip._d = T.Load(source + 3 * T.Count);
        }

        return strip;
    }

    [MethodImpl(Jit.Inline)]
    public static Strip<T> Broadcast(double value)
    {
        Strip<T> strip;
        strip._a = strip._b = strip._c = strip._d = T.Broadcast(value);
        return strip;
    }

    [MethodImpl(Jit.Inline)]
    public readonly void Store(double* destination)
    {
        T.Store(_a, destination);
        T.Store(_b, destination + T.Count);
        if (T.HasManyRegisters)
        {
            T.Store(_c, destination + 2 * T.Count);
            T.Store(_d, destination + 3 * T.Count);
        }
    }

    /// <summary>this = this × factor.</summary>
    [MethodImpl(Jit.Inline)]
    public void Multiply(in Strip<T> factor)
    {
        _a *= factor._a;
        _b *= factor._b;
        if (T.HasManyRegisters)
        {
            _c *= factor._c;
            _d *= factor._d;
        }
    }

    /// <summary>this = this − amount.</summary>
    [MethodImpl(Jit.Inline)]
    public void Subtract(in Strip<T> amount)
    {
        _a -= amount._a;
        _b -= amount._b;
        if (T.HasManyRegisters)
        {
            _c -= amount._c;
            _d -= amount._d;
        }
    }

    /// <summary>this = this + left × right.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddProduct(in Strip<T> left, in Strip<T> right)
    {
        _a = T.MultiplyAdd(left._a, right._a, _a);
        _b = T.MultiplyAdd(left._b, right._b, _b);
        if (T.HasManyRegisters)
        {
            _c = T.MultiplyAdd(left._c, right._c, _c);
            _d = T.MultiplyAdd(left._d, right._d, _d);
        }
    }

    /// <summary>this = this + left × right.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddProduct(in Strip<T> left, double right)
    {
        T factor = T.Broadcast(right);
        _a = T.MultiplyAdd(left._a, factor, _a);
        _b = T.MultiplyAdd(left._b, factor, _b);
        if (T.HasManyRegisters)
        {
            _c = T.MultiplyAdd(left._c, factor, _c);
            _d = T.MultiplyAdd(left._d, factor, _d);
        }
    }

    /// <summary>Turns squared distances into log-densities.</summary>
    [MethodImpl(Jit.Inline)]
    public void ToLogDensity(double logPeak)
    {
        T peak = T.Broadcast(logPeak);
        _a = VectorMath.LogDensity(_a, peak);
        _b = VectorMath.LogDensity(_b, peak);
        if (T.HasManyRegisters)
        {
            _c = VectorMath.LogDensity(_c, peak);
            _d = VectorMath.LogDensity(_d, peak);
        }
    }
}
