using System.Text.Json;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Serialization;

/// <summary>The JSON form of a table's features, as docs/saving.md describes it.</summary>
internal static class CodingJson
{
    /// <summary>
    /// Version 2 of a table's formats lets a feature name its block. A model that names none is still written as version 1.
    /// </summary>
    public const int NewestVersion = 2;

    private static readonly string[] TypeNames = ["number", "flag", "text"];

    public static int VersionFor(TableCoding coding) =>
        coding.Features.Any(feature => feature is NumberCoding number && NamesBlock(number)) ? NewestVersion : 1;

    public static void Write(Utf8JsonWriter writer, TableCoding coding)
    {
        writer.WriteStartArray("features");
        foreach (FeatureCoding feature in coding.Features)
        {
            writer.WriteStartObject();
            JsonText.WriteText(writer, "name", feature.Raw.Name);
            writer.WriteString("type", TypeNames[(int)feature.Raw.Type]);
            if (feature.Raw.Vector is { } vector)
                JsonText.WriteText(writer, "vector", vector);
            if (feature is LevelCoding levels)
                WriteLevels(writer, levels);
            else if (feature is NumberCoding number)
                WriteNumber(writer, number);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

    public static TableCoding Read(JsonNodeAt root)
    {
        var coding = new TableCoding(root["features"].Items().Select(ReadFeature));
        if (coding.Features.CountBy(feature => feature.Raw.Name).FirstOrDefault(count => count.Value > 1).Key is { } repeated)
            throw root["features"].Fault($"there is more than one \"{repeated}\"");
        return coding.Width > 0 ? coding : throw root["features"].Fault("expected some feature with \"levels\" or an \"origin\"");
    }

    private static bool NamesBlock(NumberCoding coding) => !coding.IsJoint && coding.Block != Blocks.Normal;

    private static void WriteLevels(Utf8JsonWriter writer, LevelCoding coding)
    {
        writer.WriteStartArray("levels");
        for (int code = 0; code < coding.Values.Length; code++)
        {
            if (coding.Raw.Type == CellType.Text)
                JsonText.WriteText(writer, coding.Texts[code]);
            else if (coding.Raw.Type == CellType.Flag)
                writer.WriteBooleanValue(coding.Values[code] != 0);
            else
                writer.WriteNumberValue(coding.Values[code]);
        }

        writer.WriteEndArray();
        if (!coding.HasPool)
            writer.WriteNumber("unseen", coding.Unseen);
    }

    private static void WriteNumber(Utf8JsonWriter writer, NumberCoding coding)
    {
        writer.WriteNumber("origin", coding.Transform.Origin);
        writer.WriteNumber("width", coding.Transform.Width);
        writer.WriteNumber("power", coding.Transform.Power);
        writer.WriteNumber("centre", coding.Transform.Centre);
        writer.WriteNumber("scale", coding.Transform.Scale);
        if (coding.PointMass is { } pointMass)
            writer.WriteNumber("pile", pointMass);
        if (NamesBlock(coding))
            writer.WriteString("block", coding.Block!.Name);
        else
            writer.WriteBoolean("sparse", !coding.IsJoint);
        writer.WriteNumber("step", coding.Step);
        writer.WriteBoolean("whole", coding.IsWhole);
    }

    private static FeatureCoding ReadFeature(JsonNodeAt node)
    {
        int type = Array.FindIndex(TypeNames, node["type"].IsText);
        var raw = new RawFeature(
            node["name"].Text(),
            type >= 0 ? (CellType)type : throw node["type"].Fault("expected \"number\", \"flag\" or \"text\""),
            node.Has("vector") ? node["vector"].Text() : null
        );
        if (raw.Type != CellType.Number && (raw.Vector is not null || node.Has("origin")))
            throw node.Fault("only a number can have an \"origin\" or be in a \"vector\"");
        return node.Has("levels") ? ReadLevels(node, raw)
            : node.Has("origin") ? ReadNumber(node, raw)
            : new FeatureCoding(raw);
    }

    private static LevelCoding ReadLevels(JsonNodeAt node, RawFeature raw)
    {
        JsonNodeAt[] levels = [.. node["levels"].Items()];
        string[] texts = raw.Type == CellType.Text ? Array.ConvertAll(levels, level => level.Text()) : [];
        double[] values = raw.Type switch
        {
            CellType.Text => Array.ConvertAll(texts, text => LevelKey.Of(text)),
            CellType.Flag => Array.ConvertAll(levels, level => level.Flag() ? 1.0 : 0),
            _ => Array.ConvertAll(levels, level => level.Number()),
        };
        if (values is [] || values.Distinct().Count() < values.Length)
            throw node["levels"].Fault("expected at least one level, and none twice");
        return node.Has("unseen")
            ? new(raw, values, texts, HasPool: false, node["unseen"].Number(value => value is > 0 and < 1, "between 0 and 1"))
            : new(raw, values, texts, HasPool: true, Unseen: 0);
    }

    /// <summary>Version 1 always has "sparse", and to that version "block" is an unknown property like any other.</summary>
    private static IndependentBlock? ReadBlock(JsonNodeAt node)
    {
        if (node.Has("sparse") || !node.Has("block"))
            return node["sparse"].Flag() ? Blocks.Normal : null;
        return Blocks.Independent.FirstOrDefault(block => block.Kind is not null && node["block"].IsText(block.Name))
            ?? throw node["block"].Fault("this release has no such block; upgrade MLNet.Mixtures");
    }

    private static NumberCoding ReadNumber(JsonNodeAt node, RawFeature raw)
    {
        var transform = new PowerTransform(
            node["origin"].Number(),
            node["width"].Number(value => Math.Abs(value) is > 1e-150 and < 1e150, "far from 0 and from infinity"),
            node["power"].Number(value => value is >= 0 and <= 1, "from 0 to 1"),
            node["centre"].Number(),
            node["scale"].Number(value => value is > 1e-150 and < 1e150, "positive")
        );
        if (node.Has("block") && !node.Has("sparse") && (transform != NumberCoding.Plain(raw).Transform || node.Has("pile")))
            throw node.Fault("a feature with a \"block\" is taken as it is, so it has no other map and no \"pile\"");

        double? pointMass = node.Has("pile") ? node["pile"].Number() : null;
        return new(
            raw,
            transform,
            pointMass,
            ReadBlock(node),
            node["step"].Number(value => value >= 0, "at least 0"),
            node["whole"].Flag()
        );
    }
}
