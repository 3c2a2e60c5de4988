using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>
/// One thread's view of one row group of the <see cref="DensityCache"/>. Slabs are opened on first use and only those
/// written are committed, so a step moves a few of them to and from disk and not all.
/// </summary>
internal sealed class CachedRowGroup
{
    private SlabStore? _store;
    private Slab[] _slabs = [];
    private Entry[] _entries = [];
    private bool _overwrite;
    private int _offset;

    public void Open(SlabStore store, Slab[] slabs, bool overwrite)
    {
        (_store, _slabs, _overwrite) = (store, slabs, overwrite);
        if (_entries.Length != slabs.Length)
            _entries = new Entry[slabs.Length];
        foreach (ref Entry entry in _entries.AsSpan())
            (entry.Opened, entry.Written) = (null, false);
    }

    public void MoveTo(int tile) => _offset = tile * TileShape.Rows;

    public Span<double> Terms(int component, bool write = false) => Line(component, write);

    public Span<double> LogScales(bool write = false) => Line(_slabs.Length - 2, write);

    public Span<double> Sums(bool write = false) => Line(_slabs.Length - 1, write);

    public void Commit()
    {
        for (int index = 0; index < _slabs.Length; index++)
        {
            if (_entries[index].Written)
                _store!.Commit(_slabs[index], _entries[index].Opened!);
        }
    }

    [MethodImpl(Jit.Inline)]
    private Span<double> Line(int index, bool write)
    {
        ref Entry entry = ref _entries[index];
        entry.Written |= write;
        entry.Opened ??= _store!.Open(_slabs[index], ref entry.Scratch, _overwrite);
        return MemoryMarshal.Cast<byte, double>(entry.Opened.AsSpan())[_offset..];
    }

    private struct Entry
    {
        public byte[]? Opened,
            Scratch;
        public bool Written;
    }
}
