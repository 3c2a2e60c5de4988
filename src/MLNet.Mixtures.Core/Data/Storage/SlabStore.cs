using System.Runtime.InteropServices;

namespace MLNet.Mixtures.Data;

/// <summary>A run of bytes, either in memory or at an offset in the temporary file.</summary>
internal readonly record struct Slab(byte[]? Memory, long Offset, int Length);

/// <summary>Hands out slabs from memory until a budget is spent, and from a temporary file after that.</summary>
/// <param name="budget">It gets its bytes back when the store is disposed of.</param>
/// <param name="openFile">Called on the first slab beyond the budget.</param>
internal sealed class SlabStore(MemoryBudget budget, Func<SpillFile> openFile) : IDisposable
{
    /// <summary>Past this much, slabs go where the collector will not copy them from generation to generation.</summary>
    private const long PinBeyond = 1 << 20;

    private readonly Lock _gate = new();
    private readonly HashSet<SlabStore> _branches = [];
    private SlabStore? _trunk;
    private SpillFile? _file;
    private long _inMemory;

    public long BytesOnDisk { get; private set; }

    /// <summary>A store for samples, whose size is bounded in other ways.</summary>
    public static SlabStore InMemory() => WithBudget(long.MaxValue, directory: null);

    /// <param name="megabytes">When null, the store draws on <see cref="MemoryBudget.Shared"/>.</param>
    /// <param name="directory">When null, the system's temporary directory.</param>
    public static SlabStore WithBudget(long? megabytes, string? directory) =>
        new(megabytes is { } given ? MemoryBudget.Of(Math.Min(given, long.MaxValue >> 20) << 20) : MemoryBudget.Shared, () =>
            SpillFile.Create(directory ?? Path.GetTempPath())
        );

    /// <summary>A store on the same budget that can be freed sooner. It is freed with this one at the latest.</summary>
    public SlabStore Branch()
    {
        var branch = new SlabStore(budget, openFile) { _trunk = this };
        lock (_gate)
            _branches.Add(branch);
        return branch;
    }

    /// <summary>A slab whose contents are undefined until it is written.</summary>
    public Slab Allocate(int length)
    {
        lock (_gate)
        {
            if (budget.TryTake(length))
            {
                _inMemory += length;
                return new(GC.AllocateUninitializedArray<byte>(length, pinned: _inMemory > PinBeyond), 0, length);
            }

            _file ??= openFile();
            BytesOnDisk += length;
            return new(null, BytesOnDisk - length, length);
        }
    }

    public Slab Add<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        var bytes = MemoryMarshal.AsBytes(values);
        Slab slab = Allocate(bytes.Length);
        if (slab.Memory is { } memory)
            bytes.CopyTo(memory);
        else
            _file!.Write(bytes, slab.Offset);
        return slab;
    }

    /// <summary>
    /// The slab's bytes: its own memory, or else <paramref name="scratch"/>, which is grown as needed and, unless
    /// the slab is about to be overwritten, filled from the file.
    /// </summary>
    public byte[] Open(Slab slab, ref byte[]? scratch, bool overwrite = false)
    {
        if (slab.Memory is { } memory)
            return memory;

        if (scratch is null || scratch.Length < slab.Length)
            scratch = new byte[slab.Length];
        if (!overwrite)
            _file!.Read(scratch.AsSpan(0, slab.Length), slab.Offset);
        return scratch;
    }

    /// <summary>Keeps changes to the bytes that <see cref="Open"/> returned.</summary>
    public void Commit(Slab slab, byte[] opened)
    {
        if (slab.Memory is null)
            _file!.Write(opened.AsSpan(0, slab.Length), slab.Offset);
    }

    public void Dispose()
    {
        SlabStore[] branches;
        lock (_gate)
        {
            budget.Return(_inMemory);
            (_inMemory, branches) = (0, [.. _branches]);
            _file?.Dispose();
        }

        Array.ForEach(branches, branch => branch.Dispose());
        _trunk?.Forget(this);
    }

    private void Forget(SlabStore branch)
    {
        lock (_gate)
            _branches.Remove(branch);
    }
}
