using Microsoft.ML;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The output columns of a detector. The two kinds differ in how they read a row, and in their saved form.</summary>
internal abstract class DetectorScoring(AnomalyOutputs outputs, Detector detector) : Scoring
{
    public Detector Detector { get; } = detector;

    protected AnomalyOutputs Outputs { get; } = outputs;

    public sealed override DataViewSchema.DetachedColumn[] Columns(DataViewSchema input) =>
        Outputs.Columns(input, Detector.Coding.Features.Count, FeatureNames(input));

    public sealed override Delegate[] CreateGetters(DataViewRow row, DataViewSchema.Column[] inputs)
    {
        var scorer = new DetectorScorer(Detector.Ensemble);
        var (readIfMoved, textOf) = Open(row, inputs, scorer.Row);
        DetectorScorer Scored()
        {
            if (readIfMoved())
                scorer.Score();
            return scorer;
        }

        return Outputs.Getters(Detector.Calibration, Scored, textOf);
    }

    public override PageContent Show(IDataView data)
    {
        IEnumerable<(double[], Func<int, string?>)> Rows()
        {
            var (inputs, raw) = (InputsIn(data.Schema), new double[Detector.Coding.Features.Count]);
            using DataViewRowCursor cursor = data.GetRowCursor(inputs);
            var (read, textOf) = Open(cursor, inputs, raw);
            while (cursor.MoveNext())
            {
                read();
                yield return (raw, textOf);
            }
        }

        return DetectorContent.Of(Detector, Rows());
    }

    /// <summary>The names of the contributions' slots, if there are any.</summary>
    protected abstract IEnumerable<string>? FeatureNames(DataViewSchema input);

    /// <summary>What fills a raw row if the cursor has moved, and what then gives a feature's text.</summary>
    protected abstract (Func<bool> ReadIfMoved, Func<int, string?> TextOf) Open(
        DataViewRow row,
        DataViewSchema.Column[] inputs,
        double[] raw
    );
}
