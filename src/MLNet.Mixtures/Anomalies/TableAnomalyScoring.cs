using Microsoft.ML;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Serialization;
using MLNet.Mixtures.Tables;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The scoring of a table's detector, which reads its columns as they are.</summary>
internal sealed class TableAnomalyScoring(TableColumns columns, AnomalyOutputs outputs, Detector detector)
    : DetectorScoring(outputs, detector)
{
    public static TableAnomalyScoring Load(ArchiveReader reader)
    {
        var (columns, outputs, detector) = (TableColumns.Load(reader), AnomalyOutputs.Load(reader), reader.ReadTableDetector());
        ArchiveReader.Require(columns.Give(detector.Coding.RawFeatures), "its columns do not match its detector");
        return new(columns, outputs, detector);
    }

    public override void Save(ArchiveWriter writer)
    {
        columns.Save(writer);
        Outputs.Save(writer);
        writer.WriteTableDetector(Detector);
    }

    public TableAnomalyScoring With(Detector other) => new(columns, Outputs, other);

    public override DataViewSchema.Column[] InputsIn(DataViewSchema input) => columns.In(input, Detector.Coding.RawFeatures);

    public override OnnxValue[] Export(PipelineGraph graph, DataViewSchema.Column[] inputs) =>
        throw new NotSupportedException(
            "The Mixture detector has no ONNX form. Export the GaussianMixture detector, which takes numbers, or serve this one with .NET."
        );

    protected override IEnumerable<string> FeatureNames(DataViewSchema input) =>
        Detector.Features.Select(feature => feature.Name);

    protected override (Func<bool> ReadIfMoved, Func<int, string?> TextOf) Open(
        DataViewRow row,
        DataViewSchema.Column[] inputs,
        double[] raw
    )
    {
        var reader = new TableReader(row, columns.All, inputs);
        return (() => reader.ReadIfMoved(raw), reader.TextOf);
    }
}
