using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MLNet.Mixtures;

/// <summary>
/// One thread's view of one block of the <see cref="DensityCache"/>. Slabs are opened on first use and only those
/// written are committed, so a step moves a few of them to and from disk and not all.
/// </summary>
internal sealed class CachedBlock
{
    private SlabStore? _store;
    private Slab[] _slabs = [];
    private byte[]?[] _scratch = [], _opened = [];
    private bool[] _written = [];
    private bool _overwrite;
    private int _offset;

    public void Open(SlabStore store, Slab[] slabs, bool overwrite)
    {
        (_store, _slabs, _overwrite) = (store, slabs, overwrite);
        if (_opened.Length != slabs.Length)
            (_scratch, _opened, _written) = (new byte[slabs.Length][], new byte[slabs.Length][], new bool[slabs.Length]);
        Array.Clear(_opened);
        Array.Clear(_written);
    }

    public void MoveTo(int tile) => _offset = tile * TileShape.Rows;

    public Span<double> Terms(int component, bool write = false) => Line(component, write);

    public Span<double> LogScales(bool write = false) => Line(_slabs.Length - 2, write);

    public Span<double> Sums(bool write = false) => Line(_slabs.Length - 1, write);

    public void Commit()
    {
        for (int index = 0; index < _slabs.Length; index++)
        {
            if (_written[index])
                _store!.Commit(_slabs[index], _opened[index]!);
        }
    }

    [MethodImpl(Jit.Inline)]
    private Span<double> Line(int index, bool write)
    {
        _written[index] |= write;
        byte[] bytes = _opened[index] ??= _store!.Open(_slabs[index], ref _scratch[index], _overwrite);
        return MemoryMarshal.Cast<byte, double>(bytes.AsSpan())[_offset..];
    }
}
