using Microsoft.ML;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Clustering;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Onnx;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures.Tables;

/// <summary>The output columns of a table's clustering.</summary>
internal sealed class TableScoring(FitResult fit, TableColumns columns, TableNames names, LabelNames? labels) : Scoring
{
    public FitResult Fit { get; } = fit.Labelled(labels?.Values);

    public static TableScoring Load(ArchiveReader reader)
    {
        var (names, columns) = (TableNames.Load(reader), TableColumns.Load(reader));
        var (labels, fit) = (reader.ReadFlag() ? LabelNames.Load(reader) : null, reader.ReadFit(isPlain: false));
        ArchiveReader.Require(
            columns.Give(fit.Model.Coding.RawFeatures) && (labels is null || labels.Values.Count == fit.Model.NumberOfClusters),
            "its columns or labels do not match its model"
        );
        return new(fit, columns, names, labels);
    }

    public override void Save(ArchiveWriter writer)
    {
        names.Save(writer);
        columns.Save(writer);
        writer.WriteOptional(labels, own => own.Save(writer));
        writer.WriteFit(Fit);
    }

    /// <summary>Labels name the clusters only while those keep their number.</summary>
    public TableScoring With(FitResult other) =>
        other.Model.NumberOfClusters == Fit.Model.NumberOfClusters
            ? new(other, columns, names, labels)
            : new(other, columns, names with { Rows = new(names.Rows.Weight, Label: null) }, labels: null);

    public override PageContent Show(IDataView data)
    {
        var shown = new TableScoring(Fit, columns, names with { Rows = names.Rows.ForShowing(data.Schema) }, labels);
        return FitOperations.Show(Fit, (limits, slabs) => shown.Read(data, limits, slabs));
    }

    /// <inheritdoc cref="ClusteringScoring.Read"/>
    public RawTable Read(IDataView rows, MixtureOptions limits, SlabStore slabs)
    {
        InputsIn(rows.Schema);
        names.Rows.CheckWeightAndLabel(InputColumns.ShapeOf(rows.Schema));
        Func<int, int>? components = names.Rows.Label is { } label ? labels?.ComponentsOf(rows.Schema[label]) : null;
        return RawTable.Of(columns.Read(rows, names.Rows, Fit.Model.Coding.RawFeatures, limits, slabs, components));
    }

    public override DataViewSchema.Column[] InputsIn(DataViewSchema input) => columns.In(input, Fit.Model.Coding.RawFeatures);

    public override DataViewSchema.DetachedColumn[] Columns(DataViewSchema input) =>
        [.. names.Outputs.Columns(input, Fit.Model.NumberOfClusters, labels), .. names.Imputed?.Columns(InputsIn(input)) ?? []];

    public override Delegate[] CreateGetters(DataViewRow row, DataViewSchema.Column[] inputs)
    {
        var (scorer, reader) = (new TableScorer(Fit.Model), new TableReader(row, columns.All, inputs));
        TableScorer Scored()
        {
            if (reader.ReadIfMoved(scorer.Row))
                scorer.Score();
            return scorer;
        }

        return
        [
            .. ClusterOutputs.Getters(Scored),
            .. names.Imputed is null ? [] : ImputedColumns.Getters(row, columns.All, inputs, Scored),
        ];
    }

    public override OnnxValue[] Export(PipelineGraph graph, DataViewSchema.Column[] inputs)
    {
        if (names.Imputed is not null)
        {
            throw new NotSupportedException(
                "An ONNX graph cannot fill in missing values. Leave ImputedColumnSuffix unset in a model that is to be exported."
            );
        }

        var table = new OnnxTable(Fit.Model, new OnnxCells(graph, columns.All, inputs));
        return OnnxOutputs.OfLogTerms(table.LogTerms, table.Unscored);
    }
}
