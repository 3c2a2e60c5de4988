using System.Text.Json;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Serialization;

/// <summary>The JSON form of a model, as docs/saving.md describes it.</summary>
internal static class ModelJson
{
    /// <summary>Version 2 adds factor analysers. A model without them is still written as version 1.</summary>
    private const int FirstVersion = 1,
        FactorVersion = 2;

    private const string Names = "featureNames";

    public static string Write(FittedMixture model)
    {
        int version = model.Mixture.Any(component => component.Gaussian.Factors is not null) ? FactorVersion : FirstVersion;
        return JsonText.Write(JsonText.GaussianFormat, version, isLimited: true, writer =>
        {
            WriteNames(writer, model);
            WriteComponents(writer, model.Mixture);
        });
    }

    /// <summary>To version 1, "loadings" is an unknown property like any other.</summary>
    public static FittedMixture Read(string json) =>
        JsonText.Read(json, JsonText.GaussianFormat, FactorVersion, isLimited: true, root =>
            Named(ReadComponents(root, mayHaveFactors: root["version"].Number() == FactorVersion), root)
        );

    public static void WriteNames(Utf8JsonWriter writer, FittedMixture model)
    {
        if (model.Captions.Features is { } names)
            JsonText.WriteTexts(writer, Names, names);
    }

    /// <summary>Unknown properties have always been allowed, so one of this name in another shape is the user's own.</summary>
    public static FittedMixture Named(FittedMixture model, JsonNodeAt root) =>
        root.Has(Names)
        && root[Names].Element is { ValueKind: JsonValueKind.Array } names
        && names.GetArrayLength() == model.Mixture.FeatureCount
        && names.EnumerateArray().All(name => name.ValueKind == JsonValueKind.String)
            ? model.With(new Captions(Captions.CopyOf(root[Names].Items().Select(name => name.Text(mayBeEmpty: true)))))
            : model;

    public static void WriteComponents(Utf8JsonWriter writer, Mixture mixture) =>
        JsonText.WriteObjects(writer, "components", mixture, component =>
        {
            writer.WriteNumber("weight", component.Weight);
            GaussianJson.Write(writer, component.Gaussian);
        });

    public static FittedMixture ReadComponents(JsonNodeAt node, bool mayHaveFactors)
    {
        Component[] components = [.. node["components"].Items().Select(each => GaussianJson.Read(each, mayHaveFactors))];
        return FittedMixture.OfGaussians(
            GaussianJson.Checked(() => ComponentChecks.OfMixture(components), name => node[name]),
            Captions.None
        );
    }
}
