using System.Text.Json;
using MLNet.Mixtures.Basics;
using MLNet.Mixtures.Coding;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Gaussians;
using MLNet.Mixtures.Parts;

namespace MLNet.Mixtures.Models;

/// <summary>The JSON form of a table's model, as docs/saving.md describes it. Model files hold it too.</summary>
internal static class TableJson
{
    private const int Version = 1;

    /// <summary>A model file's JSON may be longer than readers of plain JSON allow.</summary>
    public static string Write(MixtureModel model, bool isLimited = true) =>
        JsonText.Write(JsonText.TableFormat, Version, isLimited, writer =>
        {
            CodingJson.Write(writer, model.Coding);
            if (model.DegreesOfFreedom is { } freedom)
                writer.WriteNumber("degreesOfFreedom", freedom);
            writer.WriteStartArray("components");
            foreach (var (weight, density) in model.Weights.Zip(model.Densities))
                WriteComponent(writer, weight, density);
            writer.WriteEndArray();
        });

    public static MixtureModel Read(string json, bool isLimited = true) =>
        JsonText.Read(json, JsonText.TableFormat, Version, isLimited, root =>
        {
            TableCoding coding = CodingJson.Read(root);
            var layout = MarginLayout.Of(coding);
            double? freedom = root.Has("degreesOfFreedom")
                ? root["degreesOfFreedom"].Number(value => value is >= Student.LeastFreedom and <= 1e6, "from 1 to a million")
                : null;
            var mixture = new Mixture(root["components"].Items().Select(node => ReadComponent(node, layout, freedom)));
            if (Math.Abs(mixture.TotalWeight - 1) > GaussianMixtureModel.WeightTolerance)
                throw root["components"].Fault(FormattableString.Invariant($"the weights sum to {mixture.TotalWeight}, not 1"));
            return mixture.ByForm().Count() == 1
                ? new MixtureModel(coding, mixture)
                : throw root["components"].Fault("the covariances must all be of one form");
        });

    private static void WriteComponent(Utf8JsonWriter writer, double weight, TableDensity density)
    {
        writer.WriteStartObject();
        writer.WriteNumber("weight", weight);
        if (density.Core is { } core)
            ModelJson.WriteGaussian(writer, core);
        JsonText.WriteLines(
            writer,
            "margins",
            Enumerable.Range(0, density.Margins.Layout.Count).Select(f => density.Margins[f].ToArray())
        );
        writer.WriteEndObject();
    }

    private static Component ReadComponent(JsonNodeAt node, MarginLayout layout, double? freedom)
    {
        Gaussian? core = layout.FirstLine == 0 ? null : ModelJson.ReadComponent(node, mayHaveFactors: true).Parameters.Gaussian;
        if (core is not null && core.FeatureCount != layout.FirstLine)
            throw node["mean"].Fault($"expected {Text.Count(layout.FirstLine, "item")}, one for each joint feature");
        if (freedom is not null && core is not MatrixGaussian)
            throw node.Fault("expected \"covariance\" or \"variances\", since there are \"degreesOfFreedom\"");

        double[] margins = [.. node["margins"].Items(layout.Count).Zip(layout.Margins, ReadMargin).SelectMany(own => own)];
        return new(
            node["weight"].Number(value => value >= 0, "at least 0"),
            TableDensity.Of(core, freedom, new(layout, margins))
        );
    }

    private static double[] ReadMargin(JsonNodeAt node, Margin margin) =>
        node.Numbers() is var values && values.Length == margin.Size && margin.Allows(values)
            ? values
            : throw node.Fault(
                margin is LevelMargin
                    ? $"expected {margin.Size} positive probabilities that sum to 1"
                    : "expected a share from 0 to 1, a mean and a positive variance"
            );
}
