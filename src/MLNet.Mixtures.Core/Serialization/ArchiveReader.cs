using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MLNet.Mixtures.Serialization;

/// <summary>
/// Reads what <see cref="ArchiveWriter"/> wrote. No count is believed until the bytes for it are known to be there.
/// </summary>
internal sealed class ArchiveReader
{
    private ReadOnlyMemory<byte> _left;

    public ArchiveReader(ReadOnlyMemory<byte> sealedBytes, int version = ModelArchive.Version)
    {
        Version = version;
        Require(sealedBytes.Length >= sizeof(uint), "it is cut short");
        _left = sealedBytes[..^sizeof(uint)];
        Require(
            Checksum(_left.Span) == MemoryMarshal.Read<uint>(sealedBytes.Span[^sizeof(uint)..]),
            "its checksum does not match"
        );
    }

    /// <summary>The format version that the bytes were written in.</summary>
    public int Version { get; }

    /// <summary>CRC-32C.</summary>
    public static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
            crc = BitOperations.Crc32C(crc, value);
        return ~crc;
    }

    public static InvalidDataException Damaged(string problem, Exception? cause = null) =>
        new(
            $"The saved Gaussian mixture is damaged: {problem.TrimEnd('.')}. "
                + "Restore the file from a good copy, or fit and save the model again.",
            cause
        );

    public static void Require(bool holds, string problem)
    {
        if (!holds)
            throw Damaged(problem);
    }

    public T Read<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    public T ReadEnum<T>()
        where T : unmanaged, Enum =>
        Read<T>() is var value && Enum.IsDefined(value) ? value : throw Damaged($"{value} is not a {typeof(T).Name}");

    public bool ReadFlag() => Read<byte>() != 0;

    public T[] ReadArray<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Take((long)Read<int>() * Unsafe.SizeOf<T>())).ToArray();

    public string ReadText() => Wtf8.GetString(Take(Read<int>())) ?? throw Damaged("a text is not UTF-8");

    /// <summary>An optional name is saved as empty text when it is unset.</summary>
    public string? ReadOptionalName() => ReadText() is [_, ..] name ? name : null;

    public string ReadName() => ReadOptionalName() ?? throw Damaged("a column has no name");

    /// <summary>A part that is held as JSON.</summary>
    public T ReadJson<T>(Func<string, T> parse)
    {
        string json = ReadText();
        try
        {
            return parse(json);
        }
        catch (InvalidDataException exception)
        {
            throw Damaged(exception.Message, exception);
        }
    }

    public List<T> ReadList<T>(Func<T> read)
    {
        int count = Read<int>();
        Require(count >= 0 && count <= _left.Length, "a count is larger than the file");
        List<T> items = [];
        while (items.Count < count)
            items.Add(read());
        return items;
    }

    public void RequireEnd() => Require(_left.IsEmpty, "there are bytes after its end");

    private ReadOnlySpan<byte> Take(long length)
    {
        Require(length >= 0 && length <= _left.Length, "a length is larger than the file");
        ReadOnlySpan<byte> taken = _left.Span[..(int)length];
        _left = _left[(int)length..];
        return taken;
    }
}
