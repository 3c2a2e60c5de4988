using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures;

/// <summary>
/// Scores rows by how unlikely they are under one or more mixtures, and flags those above a threshold. It is immutable
/// and thread-safe. In a row, NaN means missing: the row is judged on the features that it has.
/// </summary>
public sealed class GaussianMixtureDetector : IAccount, IReportable<IEnumerable<double[]>>, IReportable<IEnumerable<float[]>>
{
    internal GaussianMixtureDetector(Detector inner) => (Inner, WarningDetails) = (inner, inner.Calibration.Warnings);

    /// <summary>The mixtures whose log-densities are averaged.</summary>
    public IReadOnlyList<GaussianMixtureModel> Models =>
        field ??= Array.AsReadOnly([.. Inner.Ensemble.Members.Select(member => new GaussianMixtureModel(member.Model))]);

    /// <summary>Rows that score above this are anomalies.</summary>
    public double Threshold => Inner.Calibration.Threshold;

    /// <summary>Everything that the fit skipped or left in doubt.</summary>
    public IReadOnlyList<string> Warnings => field ??= MixtureWarning.TextsOf(WarningDetails);

    /// <inheritdoc cref="MixtureReport.WarningDetails"/>
    public IReadOnlyList<MixtureWarning> WarningDetails { get; }

    /// <summary>The number of values in a row.</summary>
    public int FeatureCount => Inner.Coding.Features.Count;

    internal Detector Inner { get; }

    /// <summary>
    /// Higher is more anomalous, and 0 is the median of the training rows. It is asinh of how far the mean log-density
    /// lies below that median, so it keeps rising with distance yet stays small. It is +∞ if a feature is infinite.
    /// </summary>
    public double Score(ReadOnlySpan<double> row) => Inner.Score(row);

    /// <summary>Whether <see cref="Score"/> is above <see cref="Threshold"/>.</summary>
    public bool IsAnomaly(ReadOnlySpan<double> row) => Score(row) > Threshold;

    /// <summary>The share of rows like the training rows that is expected to score at least as high as this one.</summary>
    public double TailProbability(ReadOnlySpan<double> row) => Inner.TailProbability(row);

    /// <summary>
    /// How many standard deviations each feature is from what the row's other features predict; 0 for a missing one.
    /// </summary>
    public double[] FeatureContributions(ReadOnlySpan<double> row) => Inner.Contributions(row);

    /// <summary>The features that contribute most, greatest first, each with its value and what the others predict of it.</summary>
    /// <param name="row">The row.</param>
    /// <param name="count">The most to give.</param>
    public IReadOnlyList<AnomalyReason> Reasons(ReadOnlySpan<double> row, int count = 3) => Inner.Reasons(row, count, NoText);

    /// <summary>The same detector with another threshold on <see cref="Score"/>.</summary>
    public GaussianMixtureDetector WithThreshold(double threshold) => new(Inner.WithThreshold(threshold));

    /// <summary>
    /// The same detector with the threshold that flags this share of rows like the training rows. If more than that
    /// lay far beyond all the rest, they are all flagged, and a warning says so.
    /// </summary>
    public GaussianMixtureDetector WithContamination(double contamination) => new(Inner.WithContamination(contamination));

    /// <summary>
    /// The detector as versioned JSON. <see cref="FromJson(string)"/> gives back one that scores to the same bits.
    /// </summary>
    public string ToJson() => DetectorJson.Write(Inner);

    /// <summary>Reads a detector from JSON text.</summary>
    /// <exception cref="InvalidDataException">The text is not such a detector. The message gives the path of the fault.</exception>
    public static GaussianMixtureDetector FromJson(string json) => new(DetectorJson.Read(json));

    /// <summary>Reads a detector from JSON in UTF-8, UTF-16 or UTF-32. The stream is left open.</summary>
    /// <exception cref="InvalidDataException">The content is not such a detector. The message gives the path of the fault.</exception>
    public static GaussianMixtureDetector FromJson(Stream json) => FromJson(JsonText.Decode(json));

    /// <summary>The mixtures' sizes, the threshold and any warnings.</summary>
    public override string ToString() => Inner.ToString();

    PageContent IReportable<IEnumerable<double[]>>.Show(IEnumerable<double[]> data) => Show(data);

    PageContent IReportable<IEnumerable<float[]>>.Show(IEnumerable<float[]> data) =>
        Show(data.Select(row => Array.ConvertAll(row, value => (double)value)));

    private static string? NoText(int feature) => null;

    private DetectorContent Show(IEnumerable<double[]> rows) =>
        DetectorContent.Of(Inner, rows.Select(row => (row, (Func<int, string?>)NoText)));
}
