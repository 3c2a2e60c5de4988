using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace MLNet.Mixtures.Serialization;

/// <summary>
/// UTF-8 that also holds half a surrogate pair, as a string that was cut inside an emoji has. The half is written in three
/// bytes like any other character. This encoding is known as WTF-8.
/// </summary>
internal static class Wtf8
{
    private const int BytesOfHalf = 3;

    public static byte[] GetBytes(ReadOnlySpan<char> text)
    {
        // The replacement character that this counts for each half has three bytes too.
        var bytes = new byte[Encoding.UTF8.GetByteCount(text)];
        Span<byte> left = bytes;
        while (Utf8.FromUtf16(text, left, out int read, out int written, replaceInvalidSequences: false) != OperationStatus.Done)
        {
            ReadOnlySpan<byte> half = [0xED, (byte)(0x80 | ((text[read] >> 6) & 0x3F)), (byte)(0x80 | (text[read] & 0x3F))];
            half.CopyTo(left[written..]);
            text = text[(read + 1)..];
            left = left[(written + BytesOfHalf)..];
        }

        return bytes;
    }

    /// <summary>Null if the bytes are not text.</summary>
    public static string? GetString(ReadOnlySpan<byte> bytes)
    {
        var text = new char[bytes.Length];
        for (int end = 0; ; end++)
        {
            var status = Utf8.ToUtf16(bytes, text.AsSpan(end), out int read, out int written, replaceInvalidSequences: false);
            end += written;
            if (status == OperationStatus.Done)
                return new(text, 0, end);
            if (bytes[read..] is not [0xED, >= 0xA0 and <= 0xBF and var high, >= 0x80 and <= 0xBF and var low, ..])
                return null;

            text[end] = (char)(0xD000 | ((high & 0x3F) << 6) | (low & 0x3F));
            bytes = bytes[(read + BytesOfHalf)..];
        }
    }
}
