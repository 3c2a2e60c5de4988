using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Archive;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Interop;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The names of the columns that anomaly scoring reads and writes.</summary>
internal sealed record AnomalyColumns(
    string Features,
    string Score,
    string PredictedLabel,
    string TailProbability,
    string FeatureContributions
)
{
    public static AnomalyColumns Of(GaussianMixtureAnomalyTrainer.Options options) =>
        new(
            options.FeatureColumnName,
            options.ScoreColumnName,
            options.PredictedLabelColumnName,
            options.TailProbabilityColumnName,
            options.FeatureContributionsColumnName
        );

    public static AnomalyColumns Load(ArchiveReader reader) =>
        new(reader.ReadName(), reader.ReadName(), reader.ReadName(), reader.ReadName(), reader.ReadName());

    public void Save(ArchiveWriter writer) =>
        Array.ForEach([Features, Score, PredictedLabel, TailProbability, FeatureContributions], writer.WriteText);

    /// <summary>Promises the outputs that <see cref="AnomalyScoring"/> delivers.</summary>
    public SchemaShape.Column[] Shapes(SchemaShape.Column features)
    {
        bool named =
            features.Kind == VectorKind.Scalar
            || features.Annotations.Any(annotation => annotation.Name == ScoreAnnotations.SlotNames);
        return
        [
            Bridge.Shape(Score, NumberDataViewType.Single, annotations: ScoreAnnotations.Shapes),
            Bridge.Shape(PredictedLabel, BooleanDataViewType.Instance, annotations: ScoreAnnotations.Shapes),
            Bridge.Shape(TailProbability, NumberDataViewType.Single),
            Bridge.Shape(
                FeatureContributions,
                NumberDataViewType.Single,
                VectorKind.Vector,
                annotations: named ? [ScoreAnnotations.SlotNamesShape] : []
            ),
        ];
    }
}
