using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>What one thread reuses as it works with Gaussians.</summary>
internal sealed class GaussianBuffers
{
    private AlignedBuffer? _logVolumes,
        _lines,
        _flat;

    public MatrixConditioner MatrixConditioner => field ??= new();

    /// <summary>A value for each row of a tile.</summary>
    public Span<double> LogVolumes => (_logVolumes ??= AlignedBuffer.WithLines(1)).Line(0);

    /// <summary>Scratch for a kernel, in any layout.</summary>
    public Span<double> Flat(int length) => (_flat = _flat?.Length >= length ? _flat : new(length)).Span[..length];

    /// <summary>Scratch for a kernel, in tile layout.</summary>
    [MethodImpl(Jit.Inline)]
    public AlignedBuffer Lines(int count) =>
        _lines?.Length >= count * TileShape.Stride ? _lines : _lines = AlignedBuffer.WithLines(count);
}
