using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Onnx;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures.Clustering;

/// <summary>The output columns of clustering.</summary>
internal sealed class ClusteringScoring(MixtureFit fit, ClusteringColumns names, LabelNames? labels) : VectorScoring
{
    public MixtureFit Fit { get; } = fit.Labelled(labels?.Values);

    public TrainingColumns Inputs => names.Inputs;

    public override string FeatureColumnName => Inputs.Features;

    public override int FeatureCount => Fit.Model.FeatureCount;

    protected override IReadOnlyList<string>? FeatureNames => Fit.Model.Captions.Features;

    private int ColumnCount => names.Imputed is null ? 4 : 5;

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

    /// <inheritdoc cref="RowColumns.ForShowing"/>
    public ClusteringScoring ForShowing(DataViewSchema schema) =>
        new(Fit, names with { Inputs = (TrainingColumns)Inputs.ForShowing(schema) }, labels);

    /// <summary>Checks and reads rows like the training rows. Labels are matched by value.</summary>
    public LocalRows Read(IDataView rows, MixtureOptions limits, SlabStore slabs)
    {
        RequireSlotsInOrder(rows.Schema);
        Inputs.Check(InputColumns.ShapeOf(rows.Schema));
        return Inputs.Read(rows, limits, slabs, Inputs.Label is { } label ? labels?.ComponentsOf(rows.Schema[label]) : null);
    }

    protected override DataViewSchema.DetachedColumn[] Columns(DataViewSchema input, DataViewSchema.Column features) =>
        [
            .. names.Outputs.Columns(input, Fit.Model.Components.Count, labels),
            .. names.Imputed is null ? [] : new[] { ScoreAnnotations.ColumnLike(features, names.Imputed) },
        ];

    protected override Delegate[] CreateGetters(FeatureReader features)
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
            .. ClusterOutputs.Getters(Scored),
            InputColumns.ItemTypeOf(features.Column.Type) == NumberDataViewType.Single
                ? ImputedGetter<float>(features.Column.Type, Scored)
                : ImputedGetter<double>(features.Column.Type, Scored),
        ];
        return getters[..ColumnCount];
    }

    protected override OnnxValue[] Export(OnnxValue features) => OnnxOutputs.OfClustering(Fit.Model, features)[..ColumnCount];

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
