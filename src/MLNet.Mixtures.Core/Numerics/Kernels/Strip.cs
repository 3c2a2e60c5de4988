using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>
/// Consecutive rows held in four vectors, or in two where registers are few. The vectors are independent, so the
/// processor overlaps their latencies; the JIT drops the unused pair.
/// </summary>
internal unsafe struct Strip<T>
    where T : struct, IArithmetic<T>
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

    /// <summary>this = this + ((source − centre) × scale)².</summary>
    [MethodImpl(Jit.Inline)]
    public void AddSquares(double* source, T centre, T scale)
    {
        T a = (T.Load(source) - centre) * scale,
            b = (T.Load(source + T.Count) - centre) * scale;
        _a = T.MultiplyAdd(a, a, _a);
        _b = T.MultiplyAdd(b, b, _b);
        if (T.HasManyRegisters)
        {
            T c = (T.Load(source + 2 * T.Count) - centre) * scale,
                d = (T.Load(source + 3 * T.Count) - centre) * scale;
            _c = T.MultiplyAdd(c, c, _c);
            _d = T.MultiplyAdd(d, d, _d);
        }
    }

    /// <summary>Stores the log-densities that go with these squared distances.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly void StoreLogDensity(double logPeak, double* destination)
    {
        T peak = T.Broadcast(logPeak);
        T.Store(T.LogDensity(_a, peak), destination);
        T.Store(T.LogDensity(_b, peak), destination + T.Count);
        if (T.HasManyRegisters)
        {
            T.Store(T.LogDensity(_c, peak), destination + 2 * T.Count);
            T.Store(T.LogDensity(_d, peak), destination + 3 * T.Count);
        }
    }
}
