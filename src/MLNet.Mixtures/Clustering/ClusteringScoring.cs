using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Onnx;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures.Clustering;

/// <summary>The output columns of clustering.</summary>
internal sealed class ClusteringScoring(FitResult fit, ClusteringColumns names, LabelNames? labels) : VectorScoring
{
    public FitResult Fit { get; } = fit.Labelled(labels?.Values);

    public TrainingColumns Inputs => names.Inputs;

    public override string FeatureColumnName => Inputs.Features;

    public override int FeatureCount => Fit.Model.Mixture.FeatureCount;

    protected override IReadOnlyList<string>? FeatureNames => Fit.Model.Captions.Features;

    private int ColumnCount => names.Imputed is null ? 4 : 5;

    public static ClusteringScoring Load(ArchiveReader reader)
    {
        var (names, labels, fit) = (
            ClusteringColumns.Load(reader),
            reader.ReadFlag() ? LabelNames.Load(reader) : null,
            reader.ReadFit(isPlain: true)
        );
        ArchiveReader.Require(
            labels is null || labels.Values.Count == fit.Model.NumberOfClusters,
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

    public ClusteringScoring With(FitResult other) => new(other, names, labels);

    public override PageContent Show(IDataView data)
    {
        var shown = new ClusteringScoring(Fit, names with { Inputs = (TrainingColumns)Inputs.ForShowing(data.Schema) }, labels);
        return FitOperations.Show(Fit, (limits, slabs) => shown.Read(data, limits, slabs));
    }

    /// <summary>A <see cref="Training.Reader"/>. Labels are matched by value.</summary>
    public RawTable Read(IDataView rows, MixtureOptions limits, SlabStore slabs)
    {
        RequireSlotsInOrder(rows.Schema);
        Inputs.Check(InputColumns.ShapeOf(rows.Schema));
        Func<int, int>? components = Inputs.Label is { } label ? labels?.ComponentsOf(rows.Schema[label]) : null;
        return RawTable.OfNumbers(Inputs.Read(rows, limits, slabs, components), Inputs.FeatureNames(rows) ?? FeatureNames);
    }

    protected override DataViewSchema.DetachedColumn[] Columns(DataViewSchema input, DataViewSchema.Column features) =>
        [
            .. names.Outputs.Columns(input, Fit.Model.NumberOfClusters, labels),
            .. names.Imputed is null ? [] : new[] { ScoreAnnotations.ColumnLike(features, names.Imputed) },
        ];

    protected override Delegate[] CreateGetters(FeatureReader features)
    {
        var scorer = new GaussianScorer(Fit.Model.PlainPanel);
        GaussianScorer Scored()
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

    protected override OnnxValue[] Export(OnnxValue features) =>
        OnnxOutputs.OfClustering(Fit.Model.Mixture, features)[..ColumnCount];

    private static Delegate ImputedGetter<T>(DataViewType type, Func<GaussianScorer> scored)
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
