namespace MLNet.Mixtures.Kernels;

/// <summary>
/// A vector of doubles. Each kernel is written once against this interface, and the JIT compiles a copy of it
/// for the width in use.
/// </summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    /// <summary>The number of doubles in one vector.</summary>
    static abstract int Count { get; }

    /// <summary>Whether there are 32 vector registers and not 16. Kernels size their blocks by it.</summary>
    static abstract bool HasManyRegisters { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf Broadcast(double value);

    static abstract TSelf Load(double* source);

    /// <summary>Loads <see cref="Count"/> singles as doubles.</summary>
    static abstract TSelf Widen(float* source);

    /// <summary>left × right + addend, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    /// <summary>The larger of each pair. The result for NaN depends on the processor.</summary>
    static abstract TSelf Max(TSelf left, TSelf right);

    /// <summary>
    /// Takes <paramref name="whenLess"/> where left &lt; right, and <paramref name="otherwise"/> elsewhere, NaN
    /// included.
    /// </summary>
    static abstract TSelf SelectLess(TSelf left, TSelf right, TSelf whenLess, TSelf otherwise);

    /// <summary>Moves the low bits of each mantissa into the exponent.</summary>
    static abstract TSelf ShiftIntoExponent(TSelf value);

    /// <summary>2^52 plus the biased exponent of each positive value.</summary>
    static abstract TSelf ShiftOutOfExponent(TSelf value);

    static abstract double Sum(TSelf value);

    /// <summary>Adds the sum of each vector's lanes to four consecutive totals.</summary>
    static abstract void AddSums(TSelf first, TSelf second, TSelf third, TSelf fourth, double* totals);

    static abstract void Store(TSelf value, double* destination);
}
