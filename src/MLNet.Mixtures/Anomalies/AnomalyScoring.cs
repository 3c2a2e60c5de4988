using Microsoft.ML;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Onnx;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The scoring of a Gaussian detector, which reads one column of features.</summary>
internal sealed class AnomalyScoring(string featureColumn, AnomalyOutputs outputs, Detector detector)
    : DetectorScoring(outputs, detector)
{
    private IReadOnlyList<string>? KnownNames => Detector.Ensemble.Members.First().Model.Captions.Features;

    public static AnomalyScoring Load(ArchiveReader reader) =>
        new(reader.ReadName(), AnomalyOutputs.Load(reader), reader.ReadDetector());

    public override void Save(ArchiveWriter writer)
    {
        writer.WriteText(featureColumn);
        Outputs.Save(writer);
        writer.WriteDetector(Detector);
    }

    public AnomalyScoring With(Detector other) => new(featureColumn, Outputs, other);

    public override DataViewSchema.Column[] InputsIn(DataViewSchema input) =>
        [InputColumns.Features(input, featureColumn, Detector.Coding.Features.Count)];

    /// <summary>Released programs may rely on scoring by position, so another order is no error there.</summary>
    public override string? WarningAbout(DataViewSchema.Column[] inputs) => InputColumns.OrderFault(inputs[0], KnownNames);

    public override PageContent Show(IDataView data)
    {
        InputColumns.RequireOrder(InputsIn(data.Schema)[0], KnownNames);
        return base.Show(data);
    }

    public override OnnxValue[] Export(PipelineGraph graph, DataViewSchema.Column[] inputs)
    {
        Outputs.RequireExportable();
        return OnnxOutputs.OfAnomalies(Detector, graph.Input(inputs[0]));
    }

    protected override IEnumerable<string>? FeatureNames(DataViewSchema input) => InputColumns.FeatureNames(input[featureColumn]);

    protected override (Func<bool> ReadIfMoved, Func<int, string?> TextOf) Open(
        DataViewRow row,
        DataViewSchema.Column[] inputs,
        double[] raw
    )
    {
        var reader = new FeatureReader(row, inputs[0]);
        return (() => reader.ReadIfMoved(raw), _ => null);
    }
}
