using Microsoft.ML;
using MLNet.Mixtures.Archive;
using MLNet.Mixtures.Coding;
using MLNet.Mixtures.Ensembles;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Onnx;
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

    public override DataViewSchema.Column[] InputsIn(DataViewSchema input) => columns.In(input);

    public override DataViewSchema.DetachedColumn[] Columns(DataViewSchema input) =>
        outputs.Columns(input, Detector.Features.Count, Detector.Features.Select(feature => feature.Name));

    public override Delegate[] CreateGetters(DataViewRow row, DataViewSchema.Column[] inputs)
    {
        var (scorer, reader) = (Detector.CreateScorer(), new TableReader(row, columns.All, inputs));
        EnsembleScorer Scored()
        {
            if (reader.ReadIfMoved(scorer.Row))
                scorer.Score();
            return scorer;
        }

        return outputs.Getters(
            Detector.Calibration,
            Scored,
            f => Cells.Shown(Detector.Coding.RawFeatures[f], scorer.Row[f], reader.TextOf(f))
        );
    }

    public override OnnxValue[] Export(OnnxGraph graph, DataViewSchema.Column[] inputs) =>
        throw new NotSupportedException(
            "The Mixture detector has no ONNX form. Export the GaussianMixture detector, which takes numbers, or serve this one with .NET."
        );
}
