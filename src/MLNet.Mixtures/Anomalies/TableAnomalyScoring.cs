using Microsoft.ML;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Serialization;
using MLNet.Mixtures.Tables;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The output columns of a table's detector.</summary>
internal sealed class TableAnomalyScoring(TableColumns columns, AnomalyOutputs outputs, MixtureDetector detector) : Scoring
{
    public MixtureDetector Detector { get; } = detector;

    public static TableAnomalyScoring Load(ArchiveReader reader)
    {
        var (columns, outputs, detector) = (TableColumns.Load(reader), AnomalyOutputs.Load(reader), reader.ReadTableDetector());
        ArchiveReader.Require(columns.Give(detector.Coding.RawFeatures), "its columns do not match its detector");
        return new(columns, outputs, detector);
    }

    public override void Save(ArchiveWriter writer)
    {
        columns.Save(writer);
        outputs.Save(writer);
        writer.WriteTableDetector(Detector);
    }

    public TableAnomalyScoring With(MixtureDetector other) => new(columns, outputs, other);

    public override PageContent Show(IDataView data)
    {
        DetectorScorer scorer = Detector.CreateScorer();
        IEnumerable<Func<int, object>> Rows()
        {
            DataViewSchema.Column[] inputs = InputsIn(data.Schema);
            using DataViewRowCursor cursor = data.GetRowCursor(inputs);
            for (var reader = new TableReader(cursor, columns.All, inputs); cursor.MoveNext();)
            {
                reader.Read(scorer.Row);
                yield return SeenIn(scorer, reader);
            }
        }

        return DetectorExhibit.Of(Detector.Summary, Detector.Calibration, scorer, Rows());
    }

    public override DataViewSchema.Column[] InputsIn(DataViewSchema input) => columns.In(input, Detector.Coding.RawFeatures);

    public override DataViewSchema.DetachedColumn[] Columns(DataViewSchema input) =>
        outputs.Columns(input, Detector.Features.Count, Detector.Features.Select(feature => feature.Name));

    public override Delegate[] CreateGetters(DataViewRow row, DataViewSchema.Column[] inputs)
    {
        var (scorer, reader) = (Detector.CreateScorer(), new TableReader(row, columns.All, inputs));
        DetectorScorer Scored()
        {
            if (reader.ReadIfMoved(scorer.Row))
                scorer.Score();
            return scorer;
        }

        return outputs.Getters(Detector.Calibration, Scored, SeenIn(scorer, reader));
    }

    public override OnnxValue[] Export(PipelineGraph graph, DataViewSchema.Column[] inputs) =>
        throw new NotSupportedException(
            "The Mixture detector has no ONNX form. Export the GaussianMixture detector, which takes numbers, or serve this one with .NET."
        );

    private Func<int, object> SeenIn(DetectorScorer scorer, TableReader reader) =>
        f => Cells.Shown(Detector.Coding.RawFeatures[f], scorer.Row[f], reader.TextOf(f));
}
