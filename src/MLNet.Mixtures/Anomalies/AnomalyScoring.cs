using Microsoft.ML;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Onnx;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The output columns of a Gaussian detector.</summary>
internal sealed class AnomalyScoring(string featureColumn, AnomalyOutputs outputs, GaussianMixtureDetector detector)
    : VectorScoring
{
    public GaussianMixtureDetector Detector { get; } = detector;

    public override string FeatureColumnName => featureColumn;

    public override int FeatureCount => Detector.FeatureCount;

    protected override IReadOnlyList<string>? FeatureNames => Detector.Models[0].Captions.Features;

    public static AnomalyScoring Load(ArchiveReader reader) =>
        new(reader.ReadName(), AnomalyOutputs.Load(reader), reader.ReadDetector());

    public override void Save(ArchiveWriter writer)
    {
        writer.WriteText(featureColumn);
        outputs.Save(writer);
        writer.WriteDetector(Detector);
    }

    public AnomalyScoring With(GaussianMixtureDetector other) => new(featureColumn, outputs, other);

    public override PageContent Show(IDataView data)
    {
        RequireSlotsInOrder(data.Schema);
        AnomalyScorer scorer = Detector.CreateScorer();
        IEnumerable<Func<int, object>> Rows()
        {
            DataViewSchema.Column[] inputs = InputsIn(data.Schema);
            using DataViewRowCursor cursor = data.GetRowCursor(inputs);
            for (var reader = new FeatureReader(cursor, inputs[0]); cursor.MoveNext();)
            {
                reader.ReadIfMoved(scorer.Row);
                yield return f => scorer.Row[f];
            }
        }

        return DetectorExhibit.Of(Detector.Summary, Detector.Calibration, scorer, Rows());
    }

    protected override DataViewSchema.DetachedColumn[] Columns(DataViewSchema input, DataViewSchema.Column features) =>
        outputs.Columns(input, FeatureCount, InputColumns.FeatureNames(features));

    protected override Delegate[] CreateGetters(FeatureReader features)
    {
        AnomalyScorer scorer = Detector.CreateScorer();
        AnomalyScorer Scored()
        {
            if (features.ReadIfMoved(scorer.Row))
                scorer.Score();
            return scorer;
        }

        return outputs.Getters(Detector.Calibration, Scored, f => scorer.Row[f]);
    }

    protected override OnnxValue[] Export(OnnxValue features)
    {
        outputs.RequireExportable();
        return OnnxOutputs.OfAnomalies(Detector, features);
    }
}
