using System.Text.Json;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Serialization;

/// <summary>The JSON form of a model, as docs/saving.md describes it.</summary>
internal static class ModelJson
{
    /// <summary>Version 2 adds factor analysers. A model without them is still written as version 1.</summary>
    private const int FirstVersion = 1,
        FactorVersion = 2;

    private const string Names = "featureNames";

    public static string Write(GaussianMixtureModel model)
    {
        int version = model.Mixture.Any(component => component.Density is FactorGaussian) ? FactorVersion : FirstVersion;
        return JsonText.Write(JsonText.GaussianFormat, version, isLimited: true, writer =>
        {
            WriteNames(writer, model);
            WriteComponents(writer, model.Mixture);
        });
    }

    /// <summary>To version 1, "loadings" is an unknown property like any other.</summary>
    public static GaussianMixtureModel Read(string json) =>
        JsonText.Read(
            json,
            JsonText.GaussianFormat,
            FactorVersion,
            isLimited: true,
            root => Named(ReadComponents(root, mayHaveFactors: root["version"].Number() == FactorVersion), root)
        );

    public static void WriteNames(Utf8JsonWriter writer, GaussianMixtureModel model)
    {
        if (model.Captions.Features is { } names)
            JsonText.WriteTexts(writer, Names, names);
    }

    /// <summary>Unknown properties have always been allowed, so one of this name in another shape is the user's own.</summary>
    public static GaussianMixtureModel Named(GaussianMixtureModel model, JsonNodeAt root) =>
        root.Has(Names)
        && root[Names].Element is { ValueKind: JsonValueKind.Array } names
        && names.GetArrayLength() == model.FeatureCount
        && names.EnumerateArray().All(name => name.ValueKind == JsonValueKind.String)
            ? model.WithFeatureNames(root[Names].Items().Select(name => name.Text(mayBeEmpty: true)))
            : model;

    public static void WriteComponents(Utf8JsonWriter writer, Mixture mixture) =>
        JsonText.WriteObjects(writer, "components", mixture, component =>
        {
            writer.WriteNumber("weight", component.Weight);
            WriteGaussian(writer, component.Gaussian);
        });

    public static GaussianMixtureModel ReadComponents(JsonNodeAt node, bool mayHaveFactors)
    {
        GaussianComponent[] components = [.. node["components"].Items().Select(each => ReadComponent(each, mayHaveFactors))];
        return Checked(() => new GaussianMixtureModel(components), name => node[name]);
    }

    public static void WriteGaussian(Utf8JsonWriter writer, Gaussian gaussian)
    {
        JsonText.WriteLine(writer, "mean", gaussian.Mean);
        switch (gaussian)
        {
            case FactorGaussian { Covariance: var factors }:
                JsonText.WriteLine(writer, "noise", factors.Noise.Matrix.Values);
                JsonText.WriteLines(writer, "loadings", factors.Loadings.Values.Chunk(gaussian.FeatureCount));
                break;
            case MatrixGaussian { Covariance.Matrix: { IsDiagonal: true } matrix }:
                JsonText.WriteLine(writer, "variances", matrix.Values);
                break;
            case MatrixGaussian { Covariance.Matrix: var matrix }:
                JsonText.WriteLines(writer, "covariance", matrix.Values.Chunk(gaussian.FeatureCount));
                break;
        }
    }

    public static GaussianComponent ReadComponent(JsonNodeAt node, bool mayHaveFactors) =>
        mayHaveFactors && node.Has("loadings") ? ReadFactors(node) : ReadMatrix(node);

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

    private static GaussianComponent ReadMatrix(JsonNodeAt node)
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
}
