using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Archive;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Onnx;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The output columns of anomaly detection.</summary>
internal sealed class AnomalyScoring(GaussianMixtureDetector detector, AnomalyColumns names) : VectorScoring
{
    private const string Task = "AnomalyDetection";

    public GaussianMixtureDetector Detector { get; } = detector;

    /// <summary>In the precision of the score column, so that the flag agrees with the two numbers that the user sees.</summary>
    public float Threshold => (float)Detector.Threshold;

    public override string FeatureColumnName => names.Features;

    public override int FeatureCount => Detector.FeatureCount;

    public static AnomalyScoring Load(ArchiveReader reader) =>
        new(names: AnomalyColumns.Load(reader), detector: reader.ReadDetector());

    public override void Save(ArchiveWriter writer)
    {
        names.Save(writer);
        writer.WriteDetector(Detector);
    }

    public AnomalyScoring With(GaussianMixtureDetector other) => new(other, names);

    protected override DataViewSchema.DetachedColumn[] Columns(DataViewSchema input, DataViewSchema.Column features) =>
        [
            new(names.Score, NumberDataViewType.Single, ScoreAnnotations.Of(input, Task, "Score").ToAnnotations()),
            new(
                names.PredictedLabel,
                BooleanDataViewType.Instance,
                ScoreAnnotations.Of(input, Task, "PredictedLabel").ToAnnotations()
            ),
            new(names.TailProbability, NumberDataViewType.Single),
            new(
                names.FeatureContributions,
                new VectorDataViewType(NumberDataViewType.Single, FeatureCount),
                ScoreAnnotations.Named(InputColumns.FeatureNames(features))
            ),
        ];

    protected override Delegate[] CreateGetters(FeatureReader features)
    {
        var (scorer, row) = (new AnomalyScorer(Detector.Models), new double[FeatureCount]);
        AnomalyScorer Scored()
        {
            if (features.ReadIfMoved(row))
                scorer.Score(row);
            return scorer;
        }

        float Score() => Finite(Detector.ScoreOf(Scored().Surprise));
        return
        [
            new ValueGetter<float>((ref score) => score = Score()),
            new ValueGetter<bool>((ref flagged) => flagged = Score() > Threshold),
            new ValueGetter<float>((ref tail) => tail = (float)Detector.Tails.TailAt(Scored().Surprise)),
            new ValueGetter<VBuffer<float>>((ref contributions) => Write(Scored().Explain(), 1, ref contributions)),
        ];
    }

    protected override OnnxValue[] Export(OnnxValue features) => OnnxOutputs.OfAnomalies(Detector, features);
}
