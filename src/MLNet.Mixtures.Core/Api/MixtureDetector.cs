using Microsoft.Extensions.ObjectPool;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures;

/// <summary>
/// Scores a table's rows by how odd they are, flags those above a threshold, and says why. It is immutable and thread-safe.
/// A row has a cell for each of the <see cref="Features"/>, or an array for the slots of a vector, and is judged on the
/// cells that it has.
/// </summary>
public sealed class MixtureDetector : IAccount, IReportable<TableData>
{
    private readonly ObjectPool<DetectorScorer> _scorers;

    internal MixtureDetector(Ensemble ensemble, Calibration calibration)
    {
        (Ensemble, Calibration, WarningDetails) = (ensemble, calibration, calibration.Warnings);
        Coding = new(ensemble.EmptyCells.Axes.Select(axis => axis.Coding));
        Features = Array.AsReadOnly([.. Coding.Features.Select(feature => new MixtureFeature(feature, isShared: false))]);
        _scorers = Pool.Of(CreateScorer);
    }

    /// <summary>The features, in the order of a row's cells.</summary>
    public IReadOnlyList<MixtureFeature> Features { get; }

    /// <inheritdoc cref="GaussianMixtureDetector.Threshold"/>
    public double Threshold => Calibration.Threshold;

    /// <inheritdoc cref="GaussianMixtureDetector.Warnings"/>
    public IReadOnlyList<string> Warnings => field ??= MixtureWarning.TextsOf(WarningDetails);

    /// <inheritdoc cref="MixtureReport.WarningDetails"/>
    public IReadOnlyList<MixtureWarning> WarningDetails { get; }

    internal Ensemble Ensemble { get; }

    internal Calibration Calibration { get; }

    internal TableCoding Coding { get; }

    internal string[] Summary =>
        [$"Anomaly detector over {Text.Count(Features.Count, "feature")}", .. MixtureFeature.ByKind(Features)];

    /// <summary>
    /// Higher is more anomalous, and 0 is the median of the training rows. It keeps rising with distance yet stays small.
    /// It is +∞ if a feature is infinite.
    /// </summary>
    public double Score(IReadOnlyList<object?> row) => Calibration.ScoreOf(Evaluate(row, static (scorer, _) => scorer.RawScore));

    /// <summary>Whether <see cref="Score"/> is above <see cref="Threshold"/>.</summary>
    public bool IsAnomaly(IReadOnlyList<object?> row) => Score(row) > Threshold;

    /// <inheritdoc cref="GaussianMixtureDetector.TailProbability"/>
    public double TailProbability(IReadOnlyList<object?> row) =>
        Calibration.Tails.TailAt(Evaluate(row, static (scorer, _) => scorer.RawScore));

    /// <summary>
    /// How far each feature is from what the row's other features predict, in standard deviations or their equivalent for a
    /// level; 0 for one that is missing or set aside.
    /// </summary>
    public double[] FeatureContributions(IReadOnlyList<object?> row) =>
        Evaluate(row, static (scorer, _) => scorer.Explain().ToArray());

    /// <inheritdoc cref="GaussianMixtureDetector.Reasons"/>
    public IReadOnlyList<AnomalyReason> Reasons(IReadOnlyList<object?> row, int count = 3) =>
        Evaluate(row, (scorer, cells) => scorer.Reasons(count, f => Cells.Shown(Coding.RawFeatures[f], scorer.Row[f], cells[f])));

    /// <inheritdoc cref="GaussianMixtureDetector.WithThreshold"/>
    public MixtureDetector WithThreshold(double threshold) => new(Ensemble, Calibration.WithThreshold(threshold));

    /// <inheritdoc cref="GaussianMixtureDetector.WithContamination"/>
    public MixtureDetector WithContamination(double contamination) => new(Ensemble, Calibration.WithContamination(contamination));

    /// <summary>
    /// The detector as versioned JSON. <see cref="FromJson(string)"/> gives back one that scores to the same bits.
    /// </summary>
    public string ToJson() => TableDetectorJson.Write(this);

    /// <inheritdoc cref="GaussianMixtureDetector.FromJson(string)"/>
    public static MixtureDetector FromJson(string json) => TableDetectorJson.Read(json);

    /// <inheritdoc cref="GaussianMixtureDetector.FromJson(Stream)"/>
    public static MixtureDetector FromJson(Stream json) => FromJson(JsonText.Decode(json));

    /// <summary>The features by kind, the threshold and any warnings.</summary>
    public override string ToString() => Calibration.Describe(Summary);

    PageContent IReportable<TableData>.Show(TableData data)
    {
        DetectorScorer scorer = CreateScorer();
        Func<int, object> Read(IReadOnlyList<object?> row)
        {
            IReadOnlyList<object?> cells = Coding.Read(row, scorer.Row);
            return f => Cells.Shown(Coding.RawFeatures[f], scorer.Row[f], cells[f]);
        }

        return DetectorExhibit.Of(Summary, Calibration, scorer, data.RowsOf(Coding.RawFeatures).Select(Read));
    }

    internal DetectorScorer CreateScorer() => new(Ensemble);

    private TResult Evaluate<TResult>(IReadOnlyList<object?> row, Func<IAnomalyScores, IReadOnlyList<object?>, TResult> result)
    {
        DetectorScorer scorer = _scorers.Get();
        IReadOnlyList<object?> cells = Coding.Read(row, scorer.Row);
        scorer.Score();
        TResult value = result(scorer, cells);
        _scorers.Return(scorer);
        return value;
    }
}
