using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Numerics;

/// <summary>Doubles that start on a cache line, since a vector that straddles two lines loads at half speed.</summary>
internal sealed unsafe class AlignedBuffer
{
    private readonly double[] _pinned;
    private readonly int _offset;

    public AlignedBuffer(int length)
    {
        _pinned = GC.AllocateArray<double>(length + 8, pinned: true);
        _offset = (int)((0 - (nuint)Unsafe.AsPointer(ref _pinned[0])) % 64 / sizeof(double));
        Length = length;
    }

    public int Length { get; }

    public Span<double> Span
    {
        [MethodImpl(Jit.Inline)]
        get => _pinned.AsSpan(_offset, Length);
    }

    /// <summary>One line of a buffer in tile layout.</summary>
    [MethodImpl(Jit.Inline)]
    public Span<double> Line(int index) => _pinned.AsSpan(_offset + index * TileShape.Stride, TileShape.Rows);

    /// <summary>
    /// A buffer in tile layout with at least this many lines: <paramref name="buffer"/> itself if it is large enough.
    /// </summary>
    public static AlignedBuffer WithLines(int lines, AlignedBuffer? buffer = null) =>
        buffer?.Length >= lines * TileShape.Stride ? buffer : new(checked(lines * TileShape.Stride));
}
