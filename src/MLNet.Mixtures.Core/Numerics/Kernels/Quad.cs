using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using static MLNet.Mixtures.Numerics.TileShape;

namespace MLNet.Mixtures.Numerics;

/// <summary>One vector for each of up to four consecutive features. The JIT drops those past the block's size.</summary>
internal unsafe struct Quad<T, TSize>
    where T : struct, IArithmetic<T>
    where TSize : struct, IBlockSize
{
    public T A,
        B,
        C,
        D;

    [MethodImpl(Jit.Inline)]
    public static Quad<T, TSize> Load(double* lines, int stride = Stride)
    {
        Quad<T, TSize> quad = default;
        quad.A = T.Load(lines);
        if (TSize.Value > 1)
            quad.B = T.Load(lines + stride);
        if (TSize.Value > 2)
            quad.C = T.Load(lines + 2 * stride);
        if (TSize.Value > 3)
            quad.D = T.Load(lines + 3 * stride);
        return quad;
    }

    [MethodImpl(Jit.Inline)]
    public static Quad<T, TSize> Broadcast(double* values)
    {
        Quad<T, TSize> quad = default;
        quad.A = T.Broadcast(values[0]);
        if (TSize.Value > 1)
            quad.B = T.Broadcast(values[1]);
        if (TSize.Value > 2)
            quad.C = T.Broadcast(values[2]);
        if (TSize.Value > 3)
            quad.D = T.Broadcast(values[3]);
        return quad;
    }

    [MethodImpl(Jit.Inline)]
    public readonly void Store(double* lines)
    {
        T.Store(A, lines);
        if (TSize.Value > 1)
            T.Store(B, lines + Stride);
        if (TSize.Value > 2)
            T.Store(C, lines + 2 * Stride);
        if (TSize.Value > 3)
            T.Store(D, lines + 3 * Stride);
    }

    [MethodImpl(Jit.Inline)]
    public void Add(in Quad<T, TSize> amount)
    {
        A += amount.A;
        if (TSize.Value > 1)
            B += amount.B;
        if (TSize.Value > 2)
            C += amount.C;
        if (TSize.Value > 3)
            D += amount.D;
    }

    [MethodImpl(Jit.Inline)]
    public void Subtract(in Quad<T, TSize> amount)
    {
        A -= amount.A;
        if (TSize.Value > 1)
            B -= amount.B;
        if (TSize.Value > 2)
            C -= amount.C;
        if (TSize.Value > 3)
            D -= amount.D;
    }

    [MethodImpl(Jit.Inline)]
    public void Multiply(T factor)
    {
        A *= factor;
        if (TSize.Value > 1)
            B *= factor;
        if (TSize.Value > 2)
            C *= factor;
        if (TSize.Value > 3)
            D *= factor;
    }

    /// <summary>this = this + left × right, over as many features of <paramref name="left"/> as this has.</summary>
    [MethodImpl(Jit.Inline)]
    public void AddProduct<TOther>(in Quad<T, TOther> left, T right)
        where TOther : struct, IBlockSize
    {
        A = T.MultiplyAdd(left.A, right, A);
        if (TSize.Value > 1)
            B = T.MultiplyAdd(left.B, right, B);
        if (TSize.Value > 2)
            C = T.MultiplyAdd(left.C, right, C);
        if (TSize.Value > 3)
            D = T.MultiplyAdd(left.D, right, D);
    }

    /// <summary>Adds the sum of each feature's lanes to its total.</summary>
    [MethodImpl(Jit.Inline)]
    public readonly void AddSumsTo(double* totals)
    {
        if (TSize.Value == 4)
        {
            T.AddSums(A, B, C, D, totals);
            return;
        }

        totals[0] += T.Sum(A);
        if (TSize.Value > 1)
            totals[1] += T.Sum(B);
        if (TSize.Value > 2)
            totals[2] += T.Sum(C);
    }
}
