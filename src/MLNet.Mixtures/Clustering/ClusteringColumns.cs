using Microsoft.ML;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures.Clustering;

/// <summary>The names of the columns that Gaussian clustering reads and writes.</summary>
internal sealed record ClusteringColumns(TrainingColumns Inputs, ClusterOutputs Outputs, string? Imputed)
{
    public static ClusteringColumns Of(GaussianMixtureTrainer.Options options) =>
        new(
            new(options.FeatureColumnName, options.ExampleWeightColumnName, options.LabelColumnName),
            new(
                options.PredictedLabelColumnName,
                options.ScoreColumnName,
                options.ProbabilitiesColumnName,
                options.LogDensityColumnName
            ),
            options.ImputedFeaturesColumnName
        );

    public static ClusteringColumns Load(ArchiveReader reader) =>
        new(
            new(reader.ReadName(), reader.ReadOptionalName(), reader.ReadOptionalName()),
            ClusterOutputs.Load(reader),
            reader.ReadOptionalName()
        );

    public void Save(ArchiveWriter writer)
    {
        foreach (string? name in (string?[])[Inputs.Features, Inputs.Weight, Inputs.Label, .. Outputs.Names, Imputed])
            writer.WriteText(name ?? "");
    }

    /// <summary>Checks the inputs, and promises the outputs that <see cref="ClusteringScoring"/> delivers.</summary>
    public List<SchemaShape.Column> Shapes(SchemaShape input)
    {
        SchemaShape.Column features = Inputs.Check(input);
        List<SchemaShape.Column> shapes = Outputs.Shapes(input, Inputs.Label);
        if (Imputed is not null)
            shapes.Add(ScoreAnnotations.ShapeLike(features, Imputed));
        return shapes;
    }
}
