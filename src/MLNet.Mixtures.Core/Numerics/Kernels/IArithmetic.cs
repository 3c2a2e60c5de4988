namespace MLNet.Mixtures.Numerics;

/// <summary>
/// A vector of 64-bit slots, with the arithmetic of densities and moments. A slot holds a double, or a pair of singles
/// (see <see cref="Pairs"/>). Each kernel is written once against this, and the JIT compiles a copy for each vector in use.
/// </summary>
internal unsafe interface IArithmetic<TSelf>
    where TSelf : struct, IArithmetic<TSelf>
{
    /// <summary>The number of slots in one vector.</summary>
    static abstract int Count { get; }

    /// <summary>Whether there are 32 vector registers and not 16. Kernels size their blocks by it.</summary>
    static abstract bool HasManyRegisters { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    /// <summary>Copies one slot to all.</summary>
    static abstract TSelf Broadcast(double value);

    static abstract TSelf Load(double* source);

    /// <summary>left × right + addend, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    /// <summary>logPeak − distanceSquared / 2.</summary>
    static abstract TSelf LogDensity(TSelf distanceSquared, TSelf logPeak);

    static abstract double Sum(TSelf value);

    /// <summary>Adds the sum of each vector's numbers to four consecutive totals.</summary>
    static abstract void AddSums(TSelf first, TSelf second, TSelf third, TSelf fourth, double* totals);

    static abstract void Store(TSelf value, double* destination);
}
