using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures;

/// <summary>
/// Scores a table's rows by how odd they are, flags those above a threshold, and says why. It is immutable and thread-safe.
/// A row has a cell for each of the <see cref="Features"/>, or an array for the slots of a vector, and is judged on the
/// cells that it has.
/// </summary>
public sealed class MixtureDetector : IAccount, IReportable<TableData>
{
    internal MixtureDetector(Detector inner) => (Inner, WarningDetails) = (inner, inner.Calibration.Warnings);

    /// <summary>The features, in the order of a row's cells.</summary>
    public IReadOnlyList<MixtureFeature> Features => Inner.Features;

    /// <inheritdoc cref="GaussianMixtureDetector.Threshold"/>
    public double Threshold => Inner.Calibration.Threshold;

    /// <inheritdoc cref="GaussianMixtureDetector.Warnings"/>
    public IReadOnlyList<string> Warnings => field ??= MixtureWarning.TextsOf(WarningDetails);

    /// <inheritdoc cref="MixtureReport.WarningDetails"/>
    public IReadOnlyList<MixtureWarning> WarningDetails { get; }

    internal Detector Inner { get; }

    /// <summary>
    /// Higher is more anomalous, and 0 is the median of the training rows. It keeps rising with distance yet stays small.
    /// It is +∞ if a feature is infinite.
    /// </summary>
    public double Score(IReadOnlyList<object?> row) => Inner.Score(RawOf(row));

    /// <summary>Whether <see cref="Score"/> is above <see cref="Threshold"/>.</summary>
    public bool IsAnomaly(IReadOnlyList<object?> row) => Score(row) > Threshold;

    /// <inheritdoc cref="GaussianMixtureDetector.TailProbability"/>
    public double TailProbability(IReadOnlyList<object?> row) => Inner.TailProbability(RawOf(row));

    /// <summary>
    /// How far each feature is from what the row's other features predict, in standard deviations or their equivalent for a
    /// level; 0 for one that is missing or set aside.
    /// </summary>
    public double[] FeatureContributions(IReadOnlyList<object?> row) => Inner.Contributions(RawOf(row));

    /// <inheritdoc cref="GaussianMixtureDetector.Reasons"/>
    public IReadOnlyList<AnomalyReason> Reasons(IReadOnlyList<object?> row, int count = 3)
    {
        var (raw, textOf) = Read(row);
        return Inner.Reasons(raw, count, textOf);
    }

    /// <inheritdoc cref="GaussianMixtureDetector.WithThreshold"/>
    public MixtureDetector WithThreshold(double threshold) => new(Inner.WithThreshold(threshold));

    /// <inheritdoc cref="GaussianMixtureDetector.WithContamination"/>
    public MixtureDetector WithContamination(double contamination) => new(Inner.WithContamination(contamination));

    /// <summary>
    /// The detector as versioned JSON. <see cref="FromJson(string)"/> gives back one that scores to the same bits.
    /// </summary>
    public string ToJson() => TableDetectorJson.Write(Inner);

    /// <inheritdoc cref="GaussianMixtureDetector.FromJson(string)"/>
    public static MixtureDetector FromJson(string json) => new(TableDetectorJson.Read(json));

    /// <inheritdoc cref="GaussianMixtureDetector.FromJson(Stream)"/>
    public static MixtureDetector FromJson(Stream json) => FromJson(JsonText.Decode(json));

    /// <summary>The features by kind, the threshold and any warnings.</summary>
    public override string ToString() => Inner.ToString();

    PageContent IReportable<TableData>.Show(TableData data) =>
        DetectorContent.Of(Inner, data.RowsOf(Inner.Coding.RawFeatures).Select(Read));

    private double[] RawOf(IReadOnlyList<object?> row)
    {
        var raw = new double[Inner.Coding.RawFeatures.Length];
        Inner.Coding.Read(row, raw);
        return raw;
    }

    private (double[] Raw, Func<int, string?> TextOf) Read(IReadOnlyList<object?> row)
    {
        var raw = new double[Inner.Coding.RawFeatures.Length];
        IReadOnlyList<object?> cells = Inner.Coding.Read(row, raw);
        return (raw, f => cells[f]?.ToString());
    }
}
