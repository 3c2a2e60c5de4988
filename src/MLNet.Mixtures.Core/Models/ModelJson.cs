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

    /// <summary>Version 2 adds factor analysers. A model without them is still written as version 1.</summary>
    private const int FirstVersion = 1,
        FactorVersion = 2;

    public static string Write(Mixture mixture)
    {
        using var stream = new MemoryStream();
        using (var writer = new Utf8JsonWriter(stream, new() { Indented = true, NewLine = "\n" }))
        {
            writer.WriteStartObject();
            writer.WriteString("format", Format);
            writer.WriteNumber(
                "version",
                mixture.Any(component => component.Density is FactorGaussian) ? FactorVersion : FirstVersion
            );
            writer.WriteStartArray("components");
            foreach (var component in mixture)
                WriteComponent(writer, component);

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
        if (version.Number() is not (FirstVersion or FactorVersion))
        {
            throw version.Fault(
                version.Number() > FactorVersion
                    ? $"this release reads versions up to {FactorVersion}; upgrade MLNet.Mixtures"
                    : $"expected {FirstVersion} or {FactorVersion}"
            );
        }

        // To version 1, "loadings" is an unknown property like any other.
        bool mayHaveFactors = version.Number() == FactorVersion;
        GaussianComponent[] components =
        [
            .. root["components"]
                .Items()
                .Select(node => mayHaveFactors && node.Has("loadings") ? ReadFactors(node) : ReadComponent(node)),
        ];
        return Checked(() => new GaussianMixtureModel(components), name => root[name]);
    }

    private static void WriteComponent(Utf8JsonWriter writer, Component component)
    {
        void Write(string name, string json)
        {
            writer.WritePropertyName(name);
            writer.WriteRawValue(json);
        }

        string Lines(double[] values) =>
            $"[\n        {string.Join(",\n        ", values.Chunk(component.Density.FeatureCount).Select(Line))}\n      ]";

        writer.WriteStartObject();
        writer.WriteNumber("weight", component.Weight);
        Write("mean", Line(component.Gaussian.Mean));
        switch (component.Density)
        {
            case FactorGaussian { Covariance: var factors }:
                Write("noise", Line(factors.Noise.Matrix.Values));
                Write("loadings", Lines(factors.Loadings.Values));
                break;
            case MatrixGaussian { Covariance.Matrix: var matrix }:
                Write(
                    matrix.IsDiagonal ? "variances" : "covariance",
                    matrix.IsDiagonal ? Line(matrix.Values) : Lines(matrix.Values)
                );
                break;
        }

        writer.WriteEndObject();
    }

    private static GaussianComponent ReadFactors(JsonNodeAt node)
    {
        if (node.Has("covariance") || node.Has("variances"))
            throw node.Fault("expected \"noise\" beside \"loadings\", and neither \"covariance\" nor \"variances\"");

        double[] mean = node["mean"].Numbers(),
            noise = node["noise"].Numbers(mean.Length),
            loadings = [.. node["loadings"].Items().SelectMany(factor => factor.Numbers(mean.Length))];
        return Checked(
            () => new GaussianComponent(ComponentChecks.OfFactors(node["weight"].Number(), mean, loadings, noise)),
            name => node[name == "noiseVariances" ? "noise" : name]
        );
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
            () => new GaussianComponent(ComponentChecks.OfMatrix(weight, mean, SquareMatrix.Of(mean.Length, diagonal, values))),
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
