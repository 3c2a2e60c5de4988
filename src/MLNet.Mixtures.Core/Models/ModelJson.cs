using System.Globalization;
using System.Text;
using System.Text.Json;
using MLNet.Mixtures.Algebra;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Gaussians;

namespace MLNet.Mixtures.Models;

/// <summary>The JSON form of a model, as docs/saving.md describes it.</summary>
internal static class ModelJson
{
    public const int MaximumLength = 64 << 20,
        MaximumDepth = 16;

    private const string Format = "MLNet.Mixtures";
    private const int Version = 1;

    public static string Write(Mixture mixture)
    {
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream, new() { Indented = true, NewLine = "\n" }))
        {
            writer.WriteStartObject();
            writer.WriteString("format", Format);
            writer.WriteNumber("version", Version);
            writer.WriteStartArray("components");
            foreach (var component in mixture)
            {
                SquareMatrix covariance = ((MatrixGaussian)component.Density).Covariance.Matrix;
                writer.WriteStartObject();
                writer.WriteNumber("weight", component.Weight);
                writer.WritePropertyName("mean");
                writer.WriteRawValue(Line(component.Gaussian.Mean));
                writer.WritePropertyName(covariance.IsDiagonal ? "variances" : "covariance");
                writer.WriteRawValue(
                    covariance.IsDiagonal
                        ? Line(covariance.Values)
                        : $"[\n        {string.Join(",\n        ", covariance.Values.Chunk(covariance.Size).Select(Line))}\n      ]"
                );
                writer.WriteEndObject();
            }

            writer.WriteEndArray();
            writer.WriteEndObject();
        }

        return stream.Length <= MaximumLength
            ? Encoding.UTF8.GetString(stream.GetBuffer(), 0, (int)stream.Length)
            : throw new InvalidOperationException(
                $"The model's JSON would pass the limit of {MaximumLength >> 20} MiB that readers keep to. "
                    + "Save it in an ML.NET pipeline."
            );
    }

    public static GaussianMixtureModel Read(Stream json)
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
        return Read(reader.ReadToEnd());
    }

    public static GaussianMixtureModel Read(string json)
    {
        ArgumentNullException.ThrowIfNull(json);
        CheckLength(json.Length);
        using JsonDocument document = Parse(json);
        var root = new JsonNodeAt(document.RootElement, "$");
        if (root["format"] is var format && !format.IsText(Format))
            throw format.Fault($"expected \"{Format}\"");

        JsonNodeAt version = root["version"];
        if (version.Number() != Version)
        {
            throw version.Fault(
                version.Number() > Version
                    ? $"this release reads version {Version}; upgrade MLNet.Mixtures"
                    : $"expected {Version}"
            );
        }

        GaussianComponent[] components = [.. root["components"].Items().Select(ReadComponent)];
        return Checked(() => new GaussianMixtureModel(components), name => root[name]);
    }

    private static GaussianComponent ReadComponent(JsonNodeAt node)
    {
        double weight = node["weight"].Number();
        double[] mean = node["mean"].Numbers();
        bool diagonal = node.Has("variances");
        if (diagonal == node.Has("covariance"))
            throw node.Fault("expected either \"covariance\" or \"variances\"");

        JsonNodeAt spread = node[diagonal ? "variances" : "covariance"];
        double[] values = diagonal
            ? spread.Numbers(mean.Length)
            : [.. spread.Items(mean.Length).SelectMany(row => row.Numbers(mean.Length))];
        return Checked(
            () => new GaussianComponent(GaussianComponent.Validate(weight, mean, SquareMatrix.Of(mean.Length, diagonal, values))),
            name => name == "covariance" ? spread : node[name]
        );
    }

    /// <summary>Reports a constructor's complaint at the place in the document that the argument came from.</summary>
    private static T Checked<T>(Func<T> create, Func<string, JsonNodeAt> source)
    {
        try
        {
            return create();
        }
        catch (ArgumentException exception) when (exception.ParamName is { } name)
        {
            throw source(name)
                .Fault(exception.Message.Replace($" (Parameter '{name}')", "", StringComparison.Ordinal).TrimEnd('.'));
        }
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

    private static string Line(double[] values) =>
        $"[{string.Join(", ", values.Select(value => value.ToString("R", CultureInfo.InvariantCulture)))}]";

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
