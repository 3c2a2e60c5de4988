using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Serialization;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.Mixtures.Clustering;

/// <summary>The four columns that every clustering writes: their names, shapes, types and getters.</summary>
internal sealed record ClusterOutputs(string PredictedLabel, string Score, string Probabilities, string LogDensity)
{
    private const string Task = "Clustering";

    public string[] Names => [PredictedLabel, Score, Probabilities, LogDensity];

    public static ClusterOutputs Load(ArchiveReader reader) =>
        new(reader.ReadName(), reader.ReadName(), reader.ReadName(), reader.ReadName());

    /// <param name="scored">Scores the present row, unless that is done.</param>
    public static Delegate[] Getters(Func<IRowScores> scored) =>
        [
            new ValueGetter<uint>((ref label) => label = (uint)(scored().Best + 1)),
            new ValueGetter<VBuffer<float>>((ref scores) => Scoring.Write(scored().LogTerms, -1, ref scores)),
            new ValueGetter<VBuffer<float>>((ref probabilities) => Scoring.Write(scored().Posteriors, 1, ref probabilities)),
            new ValueGetter<float>(
                (ref logDensity) =>
                    logDensity = scored() is { Best: >= 0 } row ? Scoring.Finite(row.LogDensity) : float.NegativeInfinity
            ),
        ];

    /// <summary>Promises what <see cref="Columns"/> delivers.</summary>
    public List<SchemaShape.Column> Shapes(SchemaShape input, string? label)
    {
        var keyValues = label is null
            ? []
            : InputColumns.Label(input, label).Annotations.Where(annotation => annotation.Name == ScoreAnnotations.KeyValues);
        return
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
    }

    public DataViewSchema.DetachedColumn[] Columns(DataViewSchema input, int count, LabelNames? labels)
    {
        var perComponent = new VectorDataViewType(NumberDataViewType.Single, count);
        var predicted = ScoreAnnotations.Of(input, Task, "PredictedLabel");
        labels?.AddTo(predicted);
        return
        [
            new(PredictedLabel, new KeyDataViewType(typeof(uint), count), predicted.ToAnnotations()),
            new(Score, perComponent, ScoreAnnotations.Of(input, Task, "Score").ToAnnotations()),
            new(
                Probabilities,
                perComponent,
                ScoreAnnotations.Named(labels?.Values ?? Enumerable.Range(0, count).Select(Text.Cluster))
            ),
            new(LogDensity, NumberDataViewType.Single),
        ];
    }
}
