using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Serialization;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The columns that every detector writes: their names, shapes and getters, all in one order.</summary>
internal sealed record AnomalyOutputs(
    string Score,
    string PredictedLabel,
    string TailProbability,
    string FeatureContributions,
    string? Reasons
)
{
    private const string Task = "AnomalyDetection";

    public static AnomalyOutputs Load(ArchiveReader reader) =>
        new(
            reader.ReadName(),
            reader.ReadName(),
            reader.ReadName(),
            reader.ReadName(),
            reader.Version >= 5 ? reader.ReadOptionalName() : null
        );

    public void Save(ArchiveWriter writer) =>
        Array.ForEach([Score, PredictedLabel, TailProbability, FeatureContributions, Reasons ?? ""], writer.WriteText);

    public void Check(ColumnNameCheck check) =>
        check
            .Output(Score, "ScoreColumnName")
            .Output(PredictedLabel, "PredictedLabelColumnName")
            .Output(TailProbability, "TailProbabilityColumnName")
            .Output(FeatureContributions, "FeatureContributionsColumnName")
            .OptionalOutput(Reasons, "ReasonsColumnName");

    /// <summary>Promises what <see cref="Columns"/> delivers.</summary>
    public SchemaShape.Column[] Shapes(bool hasFeatureNames) =>
        [
            Bridge.Shape(Score, NumberDataViewType.Single, annotations: ScoreAnnotations.Shapes),
            Bridge.Shape(PredictedLabel, BooleanDataViewType.Instance, annotations: ScoreAnnotations.Shapes),
            Bridge.Shape(TailProbability, NumberDataViewType.Single),
            Bridge.Shape(
                FeatureContributions,
                NumberDataViewType.Single,
                VectorKind.Vector,
                annotations: hasFeatureNames ? [ScoreAnnotations.SlotNamesShape] : []
            ),
            .. Reasons is null ? [] : new[] { Bridge.Shape(Reasons, TextDataViewType.Instance) },
        ];

    public DataViewSchema.DetachedColumn[] Columns(DataViewSchema input, int features, IEnumerable<string>? featureNames) =>
        [
            new(Score, NumberDataViewType.Single, ScoreAnnotations.Of(input, Task, "Score").ToAnnotations()),
            new(PredictedLabel, BooleanDataViewType.Instance, ScoreAnnotations.Of(input, Task, "PredictedLabel").ToAnnotations()),
            new(TailProbability, NumberDataViewType.Single),
            new(
                FeatureContributions,
                new VectorDataViewType(NumberDataViewType.Single, features),
                ScoreAnnotations.Named(featureNames)
            ),
            .. Reasons is null ? [] : new DataViewSchema.DetachedColumn[] { new(Reasons, TextDataViewType.Instance) },
        ];

    /// <param name="calibration">The detector's.</param>
    /// <param name="scored">Gives the scorer, once it has scored the cursor's row.</param>
    /// <param name="textOf">Gives a feature's text in that row.</param>
    public Delegate[] Getters(Calibration calibration, Func<DetectorScorer> scored, Func<int, string?> textOf)
    {
        float ScoreOfRow() => Scoring.Finite(calibration.ScoreOf(scored().RawScore));

        // In the precision of the score column, so that the flag agrees with the two numbers that the user sees.
        bool IsFlagged() => ScoreOfRow() > (float)calibration.Threshold;
        ValueGetter<ReadOnlyMemory<char>> reasons = (ref text) =>
            text = IsFlagged()
                ? AnomalyReason.Summary(scored().Explainer.Reasons(AnomalyReason.MostShown, textOf)).AsMemory()
                : default;
        return
        [
            new ValueGetter<float>((ref score) => score = ScoreOfRow()),
            new ValueGetter<bool>((ref flagged) => flagged = IsFlagged()),
            new ValueGetter<float>((ref tail) => tail = (float)calibration.Tails.TailAt(scored().RawScore)),
            new ValueGetter<VBuffer<float>>(
                (ref contributions) => Scoring.Write(scored().Explainer.Contributions(), 1, ref contributions)
            ),
            .. Reasons is null ? [] : new Delegate[] { reasons },
        ];
    }

    public void RequireExportable()
    {
        if (Reasons is not null)
        {
            throw new NotSupportedException(
                "An ONNX graph cannot write reasons. Leave ReasonsColumnName unset in a model that is to be exported."
            );
        }
    }
}
