using System.Globalization;
using System.Text;
using System.Text.Json;

namespace MLNet.Mixtures.Common;

/// <summary>What the JSON of every model has in common: its encodings, limits, format name and version.</summary>
internal static class JsonText
{
    /// <summary>They bound what a damaged or hostile file can cost. No format nests more than seven deep.</summary>
    public const int MaximumLength = 64 << 20,
        MaximumDepth = 16;

    public const string GaussianFormat = "MLNet.Mixtures",
        TableFormat = "MLNet.Mixtures.Table",
        DetectorFormat = "MLNet.Mixtures.Detector",
        TableDetectorFormat = "MLNet.Mixtures.TableDetector";

    /// <summary>What to do with each format, for one that reaches the wrong reader.</summary>
    private static readonly (string Format, string Remedy)[] Readers =
    [
        (GaussianFormat, "a Gaussian mixture with GaussianMixtureModel"),
        (TableFormat, "a table's model with MixtureModel"),
        (DetectorFormat, "a Gaussian detector with GaussianMixtureDetector"),
        (TableDetectorFormat, "a table's detector with MixtureDetector"),
    ];

    public static string Write(string format, int version, bool isLimited, Action<Utf8JsonWriter> body)
    {
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream, new() { Indented = true, NewLine = "\n" }))
        {
            writer.WriteStartObject();
            writer.WriteString("format", format);
            writer.WriteNumber("version", version);
            body(writer);
            writer.WriteEndObject();
        }

        return !isLimited || stream.Length <= MaximumLength
            ? Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length)
            : throw new InvalidOperationException(
                $"The model's JSON would pass the limit of {MaximumLength >> 20} MiB that readers keep to. "
                    + "Save it in an ML.NET pipeline."
            );
    }

    /// <summary>Writes a component's list of numbers on one line.</summary>
    public static void WriteLine(Utf8JsonWriter writer, string name, double[] values)
    {
        writer.WritePropertyName(name);
        writer.WriteRawValue(Line(values));
    }

    /// <summary>Writes a component's lists of numbers, each on a line.</summary>
    public static void WriteLines(Utf8JsonWriter writer, string name, IEnumerable<double[]> lines)
    {
        writer.WritePropertyName(name);
        writer.WriteRawValue($"[{string.Join(",", lines.Select(line => $"\n        {Line(line)}"))}\n      ]");
    }

    /// <summary>Writes a list of objects.</summary>
    public static void WriteObjects<T>(Utf8JsonWriter writer, string name, IEnumerable<T> items, Action<T> writeProperties)
    {
        writer.WriteStartArray(name);
        foreach (T item in items)
        {
            writer.WriteStartObject();
            writeProperties(item);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

    public static void WriteTexts(Utf8JsonWriter writer, string name, IEnumerable<string> texts)
    {
        writer.WriteStartArray(name);
        foreach (string text in texts)
            WriteText(writer, text);
        writer.WriteEndArray();
    }

    /// <inheritdoc cref="WriteText(Utf8JsonWriter, string)"/>
    public static void WriteText(Utf8JsonWriter writer, string name, string text)
    {
        writer.WritePropertyName(name);
        WriteText(writer, text);
    }

    /// <summary>Writes the user's text. Left to itself, the writer would replace half a surrogate pair.</summary>
    public static void WriteText(Utf8JsonWriter writer, string text)
    {
        static string Escaped(char each) => char.IsSurrogate(each) ? $"\\u{(int)each:X4}" : JsonEncodedText.Encode([each]).Value;
        if (text.Any(char.IsSurrogate))
            writer.WriteRawValue($"\"{string.Concat(text.Select(Escaped))}\"");
        else
            writer.WriteStringValue(text);
    }

    public static string Line(double[] values) => Line(values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)));

    public static string Line(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    public static string Decode(Stream json)
    {
        ArgumentNullException.ThrowIfNull(json);
        if (json.CanSeek)
            CheckLength(json.Length - json.Position);

        using var bytes = new MemoryStream();
        var buffer = new byte[1 << 16];
        for (int read; (read = json.Read(buffer)) > 0; bytes.Write(buffer, 0, read))
            CheckLength(bytes.Length + read);

        // JSON starts with an ASCII character, so without a byte-order mark its zero bytes give the encoding away.
        Encoding encoding = bytes.GetBuffer().AsSpan(0, (int)bytes.Length) switch
        {
            [0, 0, 0, not 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
            [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            [not 0, 0, ..] => Encoding.Unicode,
            _ => Encoding.UTF8,
        };
        bytes.Position = 0;
        using var reader = new StreamReader(bytes, encoding, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }

    /// <summary>Parses a document, checks its format and that its version is no later than the newest, and reads it.</summary>
    public static T Read<T>(string json, string format, int newest, bool isLimited, Func<JsonNodeAt, T> read)
    {
        ArgumentNullException.ThrowIfNull(json);
        CheckLength(isLimited ? json.Length : 0);
        using JsonDocument document = Parse(json);
        var root = new JsonNodeAt(document.RootElement, "$");
        if (root["format"] is var named && !named.IsText(format))
        {
            string? remedy = Readers.FirstOrDefault(reader => named.IsText(reader.Format)).Remedy;
            throw named.Fault($"expected \"{format}\"{(remedy is null ? "" : $"; read {remedy}.FromJson")}");
        }

        JsonNodeAt version = root["version"];
        return version.Number() > newest
                ? throw version.Fault($"this release reads versions up to {newest}; upgrade MLNet.Mixtures")
            : version.Number() < 1 || !double.IsInteger(version.Number())
                ? throw version.Fault($"expected {string.Join(" or ", Enumerable.Range(1, newest))}")
            : read(root);
    }

    private static JsonDocument Parse(string json)
    {
        try
        {
            return JsonDocument.Parse(
                json.TrimStart('\uFEFF'),
                new JsonDocumentOptions
                {
                    MaxDepth = MaximumDepth,
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                    AllowDuplicateProperties = false,
                }
            );
        }
        catch (Exception exception) when (exception is JsonException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidDataException($"The model is not valid JSON: {exception.Message}", exception);
        }
    }

    private static void CheckLength(long length)
    {
        if (length > MaximumLength)
        {
            throw new InvalidDataException(
                $"The model's JSON is longer than the limit of {MaximumLength >> 20} MiB. Check that it is the right file."
            );
        }
    }
}
