using System.Numerics;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>
/// Pictures of mixtures. Each call returns a ScottPlot <see cref="Plot"/> to restyle, or to save with <c>SavePng</c> or
/// <c>SaveSvg</c>; no display is needed. Clusters are numbered from 1, as <c>PredictedLabel</c> numbers them.
/// </summary>
public static class MixturePlots
{
    /// <summary>
    /// Rows coloured by cluster on two features, with uncertain rows ringed, and ellipses that hold 50% and 95% of each
    /// component.
    /// </summary>
    /// <param name="model">The mixture. Rows are assigned on all its features.</param>
    /// <param name="rows">A large cluster is drawn from an even sample of its rows.</param>
    /// <param name="x">The feature along the horizontal axis.</param>
    /// <param name="y">The feature along the vertical axis.</param>
    /// <param name="featureNames">A name for each feature.</param>
    public static Plot Clusters<T>(
        GaussianMixtureModel model,
        IEnumerable<T[]> rows,
        int x = 0,
        int y = 1,
        IReadOnlyList<string>? featureNames = null
    )
        where T : INumberBase<T>
    {
        string[] names = Names(model, featureNames, planar: true);
        CheckFeature(x, names, nameof(x));
        CheckFeature(y, names, nameof(y));
        return x != y
            ? ClusterPlot.Draw(model, Doubles(rows), PlaneView.OfFeatures(x, y, names))
            : throw new ArgumentException($"x and y are both {x}. Choose two different features.", nameof(y));
    }

    /// <summary>Like <see cref="Clusters"/>, on the first two principal components of the standardised features.</summary>
    public static Plot Projection<T>(
        GaussianMixtureModel model,
        IEnumerable<T[]> rows,
        IReadOnlyList<string>? featureNames = null
    )
        where T : INumberBase<T> =>
        ClusterPlot.Draw(model, Doubles(rows), PlaneView.OfPrincipalComponents(model, Names(model, featureNames, planar: true)));

    /// <summary>A histogram of one feature, under the fitted density and its components.</summary>
    public static Plot Density<T>(
        GaussianMixtureModel model,
        IEnumerable<T[]> rows,
        int feature = 0,
        IReadOnlyList<string>? featureNames = null
    )
        where T : INumberBase<T>
    {
        string[] names = Names(model, featureNames, planar: false);
        CheckFeature(feature, names, nameof(feature));
        ArgumentNullException.ThrowIfNull(rows);
        IEnumerable<double> values = rows.Select(row =>
            row.Length == names.Length
                ? double.CreateTruncating(row[feature])
                : throw new ArgumentException(
                    $"A row has {row.Length} values, but the model has {names.Length} features.",
                    nameof(rows)
                )
        );
        return HistogramPlots.Density(model.Marginal(feature), values, names[feature]);
    }

    /// <summary>The criterion against the number of components, for each structure that the search tried.</summary>
    /// <exception cref="ArgumentException">The fit made no search.</exception>
    public static Plot Criterion(MixtureReport report)
    {
        ArgumentNullException.ThrowIfNull(report);
        return report.Candidates.Count > 0
            ? ReportPlots.Criterion(report)
            : throw new ArgumentException(
                "The report has no candidates, since its fit made no search. Fit without InitialModel.",
                nameof(report)
            );
    }

    /// <summary>
    /// The log-likelihood against the cycle for several fits, each named for its solver unless names are given.
    /// </summary>
    public static Plot Convergence(IReadOnlyList<MixtureReport> reports, IReadOnlyList<string>? names = null)
    {
        ArgumentNullException.ThrowIfNull(reports);
        return reports.Count > 0 && (names?.Count ?? reports.Count) == reports.Count
            ? ReportPlots.Convergence(
                reports,
                names ?? [.. reports.Select(report => report.Solver.ToString().ToUpperInvariant())]
            )
            : throw new ArgumentException("Give at least one report, and either no names or one for each.", nameof(reports));
    }

    /// <summary>
    /// A histogram of the rows' anomaly scores, with the detector's threshold. Counts are on a log scale, so that
    /// single rows show.
    /// </summary>
    public static Plot AnomalyScores<T>(GaussianMixtureDetector detector, IEnumerable<T[]> rows)
        where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(detector);
        return HistogramPlots.Scores(Doubles(rows).Select(row => detector.Score(row)), detector.Threshold);
    }

    private static IEnumerable<double[]> Doubles<T>(IEnumerable<T[]> rows)
        where T : INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        return rows.Select(row => Array.ConvertAll(row, double.CreateTruncating));
    }

    private static string[] Names(GaussianMixtureModel model, IReadOnlyList<string>? featureNames, bool planar)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (planar && model.FeatureCount < 2)
        {
            throw new ArgumentException(
                "The model has one feature, and this picture needs two. Use MixturePlots.Density.",
                nameof(model)
            );
        }

        return (featureNames?.Count ?? model.FeatureCount) == model.FeatureCount
            ? [.. featureNames ?? Enumerable.Range(0, model.FeatureCount).Select(f => $"Feature {f}")]
            : throw new ArgumentException(
                $"There are {featureNames!.Count} names for {model.FeatureCount} features.",
                nameof(featureNames)
            );
    }

    private static void CheckFeature(int feature, string[] names, string parameter)
    {
        if (feature < 0 || feature >= names.Length)
        {
            throw new ArgumentOutOfRangeException(
                parameter,
                $"{parameter} is {feature}, but the model's features are numbered from 0 to {names.Length - 1}."
            );
        }
    }
}
