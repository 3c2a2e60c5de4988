using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Archive;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Interop;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.Mixtures.Clustering;

/// <summary>The names of the columns that clustering reads and writes.</summary>
internal sealed record ClusteringColumns(
    TrainingColumns Inputs,
    string PredictedLabel,
    string Score,
    string Probabilities,
    string LogDensity,
    string? Imputed
)
{
    public static ClusteringColumns Of(GaussianMixtureTrainer.Options options) =>
        new(
            new(options.FeatureColumnName, options.ExampleWeightColumnName, options.LabelColumnName),
            options.PredictedLabelColumnName,
            options.ScoreColumnName,
            options.ProbabilitiesColumnName,
            options.LogDensityColumnName,
            options.ImputedFeaturesColumnName
        );

    public static ClusteringColumns Load(ArchiveReader reader) =>
        new(
            new(reader.ReadName(), reader.ReadOptionalName(), reader.ReadOptionalName()),
            reader.ReadName(),
            reader.ReadName(),
            reader.ReadName(),
            reader.ReadName(),
            reader.ReadOptionalName()
        );

    public void Save(ArchiveWriter writer)
    {
        foreach (
            string? name in new[]
            {
                Inputs.Features,
                Inputs.Weight,
                Inputs.Label,
                PredictedLabel,
                Score,
                Probabilities,
                LogDensity,
                Imputed,
            }
        )
        {
            writer.WriteText(name ?? "");
        }
    }

    /// <summary>Checks the inputs, and promises the outputs that <see cref="ClusteringScoring"/> delivers.</summary>
    public List<SchemaShape.Column> Shapes(SchemaShape input)
    {
        SchemaShape.Column features = Inputs.Check(input);
        var keyValues = Inputs.Label is null
            ? []
            : InputColumns
                .Label(input, Inputs.Label)
                .Annotations.Where(annotation => annotation.Name == ScoreAnnotations.KeyValues);
        List<SchemaShape.Column> shapes =
        [
            Bridge.Shape(
                PredictedLabel,
                NumberDataViewType.UInt32,
                isKey: true,
                annotations: [.. ScoreAnnotations.Shapes, .. keyValues]
            ),
            Bridge.Shape(Score, NumberDataViewType.Single, VectorKind.Vector, annotations: ScoreAnnotations.Shapes),
            Bridge.Shape(
                Probabilities,
                NumberDataViewType.Single,
                VectorKind.Vector,
                annotations: [ScoreAnnotations.SlotNamesShape]
            ),
            Bridge.Shape(LogDensity, NumberDataViewType.Single),
        ];
        if (Imputed is not null)
        {
            shapes.Add(
                Bridge.Shape(
                    Imputed,
                    features.ItemType,
                    features.Kind,
                    annotations: features.Annotations.Where(annotation => annotation.Name == ScoreAnnotations.SlotNames)
                )
            );
        }

        return shapes;
    }
}
