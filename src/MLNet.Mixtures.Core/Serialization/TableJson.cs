using System.Text.Json;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Serialization;

/// <summary>The JSON form of a table's model, as docs/saving.md describes it. Model files hold it too.</summary>
internal static class TableJson
{
    /// <summary>A model file's JSON may be longer than readers of plain JSON allow.</summary>
    public static string Write(FittedMixture model, bool isLimited = true) =>
        JsonText.Write(JsonText.TableFormat, CodingJson.VersionFor(model.Coding), isLimited, writer =>
        {
            CodingJson.Write(writer, model.Coding);
            WriteMixture(writer, model.Mixture);
            writer.WritePropertyName("hierarchy");
            writer.WriteRawValue(JsonText.Line(model.Hierarchy.Joins.Select(join => JsonText.Line([join.One, join.Other]))));
        });

    public static FittedMixture Read(string json, bool isLimited = true) =>
        JsonText.Read(json, JsonText.TableFormat, CodingJson.NewestVersion, isLimited, root =>
        {
            TableCoding coding = CodingJson.Read(root);
            Mixture mixture = ReadMixture(root, coding);
            return new FittedMixture(coding, mixture, ReadHierarchy(root, mixture), Captions.None);
        });

    public static void WriteMixture(Utf8JsonWriter writer, Mixture mixture)
    {
        if (mixture[0].Density.Freedom is { } freedom)
            writer.WriteNumber("degreesOfFreedom", freedom);
        JsonText.WriteObjects(writer, "components", mixture.Zip(mixture.Clusters()), each =>
            WriteComponent(writer, each.First.Weight, each.Second, each.First.Density)
        );
    }

    public static Mixture ReadMixture(JsonNodeAt node, TableCoding coding)
    {
        var layout = coding.Layout;
        double? freedom = node.Has("degreesOfFreedom")
            ? node["degreesOfFreedom"].Number(value => value is >= 1 and <= 1e6, "from 1 to a million")
            : null;
        JsonNodeAt[] nodes = [.. node["components"].Items()];
        var mixture = new Mixture(nodes.Select(each => ReadComponent(each, layout, freedom, nodes.Length)));
        return Math.Abs(mixture.TotalWeight - 1) > ComponentChecks.WeightTolerance
                ? throw node["components"].Fault(FormattableString.Invariant($"the weights sum to {mixture.TotalWeight}, not 1"))
            : mixture.ByForm().Count() > 1 ? throw node["components"].Fault("the covariances must all be of one form")
            : mixture;
    }

    private static void WriteComponent(Utf8JsonWriter writer, double weight, int cluster, Density density)
    {
        writer.WriteNumber("cluster", cluster);
        writer.WriteNumber("weight", weight);
        if (density.Core is { } core)
            GaussianJson.Write(writer, core);
        JsonText.WriteLines(
            writer,
            "margins",
            density.Independent.Layout.Features.Select(feature => density.Independent[feature].ToArray())
        );
    }

    private static Component ReadComponent(JsonNodeAt node, BlockLayout layout, double? freedom, int count)
    {
        Gaussian? core = layout.JointCount == 0 ? null : GaussianJson.Read(node, mayHaveFactors: true).Gaussian;
        if (core is not null && core.FeatureCount != layout.JointCount)
            throw node["mean"].Fault($"expected {Text.Count(layout.JointCount, "item")}, one for each joint feature");
        if (freedom is not null && core?.Matrix is null)
            throw node.Fault("expected \"covariance\" or \"variances\", since there are \"degreesOfFreedom\"");

        double[] independent =
        [
            .. node["margins"].Items(layout.Features.Length).Zip(layout.Features, ReadParameters).SelectMany(own => own),
        ];
        return new(node["weight"].Number(value => value >= 0, "at least 0"), Density.Of(core, freedom, new(layout, independent)))
        {
            Cluster = node["cluster"].Position(count),
        };
    }

    private static Hierarchy ReadHierarchy(JsonNodeAt root, Mixture mixture)
    {
        int[] clusters = mixture.Clusters();
        if (clusters.Distinct().Count() != mixture.ClusterCount)
            throw root["components"].Fault("the clusters must be numbered from 0, with none left out");

        (int, int) Join(JsonNodeAt node) =>
            node.Items().ToArray() is [var one, var other]
                ? (one.Position(mixture.Count), other.Position(mixture.Count))
                : throw node.Fault("expected the positions of two components");
        (int, int)[] joins = [.. root["hierarchy"].Items().Select(Join)];
        return
            Hierarchy.Through(clusters, joins) is var hierarchy
            && joins.Length == mixture.Count - 1
            && hierarchy.Joins.SequenceEqual(joins)
            ? hierarchy
            : throw root["hierarchy"]
                .Fault("expected one join fewer than the components, which make each cluster and then one of all");
    }

    private static double[] ReadParameters(JsonNodeAt node, BlockFeature feature) =>
        node.Numbers() is var values
        && values.Length == feature.Block.Sizes(feature.Levels).Parameters
        && feature.Block.AreValid(values)
            ? values
            : throw node.Fault($"expected {feature.Block.Describe(feature)}");
}
