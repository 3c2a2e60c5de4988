using System.Text.Json;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>The JSON form of one Gaussian component, as docs/saving.md describes it.</summary>
internal static class GaussianJson
{
    public static void Write(Utf8JsonWriter writer, Gaussian gaussian)
    {
        JsonText.WriteLine(writer, "mean", gaussian.Mean);
        if (gaussian.Factors is { } factors)
        {
            JsonText.WriteLine(writer, "noise", factors.Noise.Matrix.Values);
            JsonText.WriteLines(writer, "loadings", factors.Loadings.Values.Chunk(gaussian.FeatureCount));
        }
        else if (gaussian.Matrix!.IsDiagonal)
        {
            JsonText.WriteLine(writer, "variances", gaussian.Matrix.Matrix.Values);
        }
        else
        {
            JsonText.WriteLines(writer, "covariance", gaussian.Matrix.Matrix.Values.Chunk(gaussian.FeatureCount));
        }
    }

    /// <summary>The component, with its weight.</summary>
    public static Component Read(JsonNodeAt node, bool mayHaveFactors) =>
        mayHaveFactors && node.Has("loadings") ? ReadFactors(node) : ReadMatrix(node);

    private static Component ReadFactors(JsonNodeAt node)
    {
        if (node.Has("covariance") || node.Has("variances"))
            throw node.Fault("expected \"noise\" beside \"loadings\", and neither \"covariance\" nor \"variances\"");

        double[] mean = node["mean"].Numbers(),
            noise = node["noise"].Numbers(mean.Length),
            loadings = [.. node["loadings"].Items().SelectMany(factor => factor.Numbers(mean.Length))];
        return Checked(
            () => ComponentChecks.OfFactors(node["weight"].Number(), mean, loadings, noise),
            name => node[name == "noiseVariances" ? "noise" : name]
        );
    }

    private static Component ReadMatrix(JsonNodeAt node)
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
            () => ComponentChecks.OfMatrix(weight, mean, SquareMatrix.Of(mean.Length, diagonal, values)),
            name => name == "covariance" ? spread : node[name]
        );
    }

    /// <summary>Reports a constructor's complaint at the place in the document that the argument came from.</summary>
    public static T Checked<T>(Func<T> create, Func<string, JsonNodeAt> source)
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
