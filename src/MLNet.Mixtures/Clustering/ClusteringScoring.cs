using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Archive;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Onnx;

namespace MLNet.Mixtures.Clustering;

/// <summary>The output columns of clustering.</summary>
internal sealed class ClusteringScoring(MixtureFit fit, ClusteringColumns names, LabelNames? labels) : Scoring
{
    private const string Task = "Clustering";

    public MixtureFit Fit { get; } = fit;

    public LabelNames? Labels => labels;

    public TrainingColumns Inputs => names.Inputs;

    public override string FeatureColumnName => Inputs.Features;

    public override int FeatureCount => Fit.Model.FeatureCount;

    private int ColumnCount => names.Imputed is null ? 4 : 5;

    public static string ClusterName(int component) => $"Cluster {component + 1}";

    public static ClusteringScoring Load(ArchiveReader reader)
    {
        var (names, labels, fit) = (
            ClusteringColumns.Load(reader),
            reader.ReadFlag() ? LabelNames.Load(reader) : null,
            reader.ReadFit()
        );
        ArchiveReader.Require(
            labels is null || labels.Values.Count == fit.Model.Components.Count,
            "its labels do not match its components"
        );
        return new(fit, names, labels);
    }

    public override void Save(ArchiveWriter writer)
    {
        names.Save(writer);
        writer.WriteOptional(labels, own => own.Save(writer));
        writer.WriteFit(Fit);
    }

    public ClusteringScoring With(MixtureFit other) => new(other, names, labels);

    public override DataViewSchema.DetachedColumn[] Columns(DataViewSchema input, DataViewSchema.Column features)
    {
        int count = Fit.Model.Components.Count;
        var perComponent = new VectorDataViewType(NumberDataViewType.Single, count);
        var predicted = ScoreAnnotations.Of(input, Task, "PredictedLabel");
        labels?.AddTo(predicted);
        DataViewSchema.DetachedColumn[] always =
        [
            new(names.PredictedLabel, new KeyDataViewType(typeof(uint), count), predicted.ToAnnotations()),
            new(names.Score, perComponent, ScoreAnnotations.Of(input, Task, "Score").ToAnnotations()),
            new(
                names.Probabilities,
                perComponent,
                ScoreAnnotations.Named(labels?.Values ?? Enumerable.Range(0, count).Select(ClusterName))
            ),
            new(names.LogDensity, NumberDataViewType.Single),
        ];
        return names.Imputed is null
            ? always
            :
            [
                .. always,
                new(
                    names.Imputed,
                    features.Type,
                    ScoreAnnotations.Named(features.Type is VectorDataViewType ? InputColumns.FeatureNames(features) : null)
                ),
            ];
    }

    public override Delegate[] CreateGetters(FeatureReader features)
    {
        var scorer = new RowScorer(Fit.Model);
        RowScorer Scored()
        {
            if (features.ReadIfMoved(scorer.Row))
                scorer.Score();
            return scorer;
        }

        Delegate[] getters =
        [
            new ValueGetter<uint>((ref label) => label = (uint)(Scored().Best + 1)),
            new ValueGetter<VBuffer<float>>((ref scores) => Write(Scored().LogTerms, -1, ref scores)),
            new ValueGetter<VBuffer<float>>((ref probabilities) => Write(Scored().Posteriors, 1, ref probabilities)),
            new ValueGetter<float>(
                (ref logDensity) => logDensity = Scored().Best < 0 ? float.NegativeInfinity : Finite(scorer.LogDensity)
            ),
            InputColumns.ItemTypeOf(features.Column.Type) == NumberDataViewType.Single
                ? ImputedGetter<float>(features.Column.Type, Scored)
                : ImputedGetter<double>(features.Column.Type, Scored),
        ];
        return getters[..ColumnCount];
    }

    public override OnnxValue[] Export(OnnxValue features) => OnnxOutputs.OfClustering(Fit.Model, features)[..ColumnCount];

    private static Delegate ImputedGetter<T>(DataViewType type, Func<RowScorer> scored)
        where T : IFloatingPointIeee754<T>
    {
        if (type is not VectorDataViewType)
            return new ValueGetter<T>((ref value) => value = T.CreateTruncating(scored().Imputed[0]));

        return new ValueGetter<VBuffer<T>>(
            (ref values) =>
            {
                ReadOnlySpan<double> imputed = scored().Imputed;
                var editor = VBufferEditor.Create(ref values, imputed.Length);
                for (int f = 0; f < imputed.Length; f++)
                    editor.Values[f] = T.CreateTruncating(imputed[f]);
                values = editor.Commit();
            }
        );
    }
}
