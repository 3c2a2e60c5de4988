namespace MLNet.Mixtures.Numerics;

/// <summary>A vector of doubles, with what exponentials, logarithms and comparisons need besides arithmetic.</summary>
internal unsafe interface ILanes<TSelf> : IArithmetic<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract TSelf operator /(TSelf left, TSelf right);

    /// <summary>Loads a single for each lane.</summary>
    static abstract TSelf Widen(float* source);

    /// <summary>The larger of each pair. The result for NaN depends on the processor.</summary>
    static abstract TSelf Max(TSelf left, TSelf right);

    /// <summary>
    /// Takes <paramref name="whenLess"/> where left &lt; right, and <paramref name="otherwise"/> elsewhere, NaN
    /// included.
    /// </summary>
    static abstract TSelf SelectLess(TSelf left, TSelf right, TSelf whenLess, TSelf otherwise);

    /// <summary>A bit for each lane, from the lowest, that is set where left ≤ right.</summary>
    static abstract ulong WhereAtMost(TSelf left, TSelf right);

    /// <summary>Moves the low bits of each mantissa into the exponent.</summary>
    static abstract TSelf ShiftIntoExponent(TSelf value);

    /// <summary>2^52 plus the biased exponent of each positive value.</summary>
    static abstract TSelf ShiftOutOfExponent(TSelf value);
}
