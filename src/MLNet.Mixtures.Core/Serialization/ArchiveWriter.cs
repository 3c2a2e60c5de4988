using System.Buffers;
using System.Runtime.InteropServices;

namespace MLNet.Mixtures.Serialization;

/// <summary>
/// Writes the little-endian values of a saved model, and seals them with a checksum. docs/saving.md gives the layout.
/// </summary>
internal sealed class ArchiveWriter
{
    private readonly ArrayBufferWriter<byte> _bytes = new();

    public void Write<T>(T value)
        where T : unmanaged => _bytes.Write(MemoryMarshal.AsBytes<T>([value]));

    public void WriteArray<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Write(values.Length);
        _bytes.Write(MemoryMarshal.AsBytes(values));
    }

    public void WriteText(string text) => WriteArray<byte>(Wtf8.GetBytes(text));

    public void WriteList<T>(IReadOnlyList<T> items, Action<T> write)
    {
        Write(items.Count);
        foreach (T item in items)
            write(item);
    }

    /// <summary>A flag, and the item if there is one.</summary>
    public void WriteOptional<T>(T? item, Action<T> write)
        where T : class
    {
        Write(item is not null);
        if (item is not null)
            write(item);
    }

    /// <summary>All that was written, followed by its checksum.</summary>
    public byte[] Seal()
    {
        Write(ArchiveReader.Checksum(_bytes.WrittenSpan));
        return _bytes.WrittenSpan.ToArray();
    }
}
