using System.Numerics;
using MLNet.Mixtures.Models;
using ScottPlot;

namespace MLNet.Mixtures;

/// <summary>
/// Pictures of mixtures. Each call returns a ScottPlot <see cref="Plot"/> to restyle, or to save with <c>SavePng</c> or
/// <c>SaveSvg</c>; no display is needed. Clusters are numbered from 1, as <c>PredictedLabel</c> numbers them.
/// </summary>
/// <example>
/// <code>
/// ScottPlot.Plot plot = MixturePlots.Clusters(model, rows, x: 0, y: 1);
/// plot.Title("Palmer penguins");
/// byte[] png = plot.GetImageBytes(720, 400, ScottPlot.ImageFormat.Png);  // or SavePng, SaveSvg
/// </code>
/// </example>
public static class MixturePlots
{
    /// <summary>
    /// Rows coloured by cluster on two features, with ellipses that hold 50% and, for up to six, 95% of each component.
    /// Uncertain rows have a halo, and those with a value filled in are hollow.
    /// </summary>
    /// <param name="model">The mixture. Rows are assigned on all its features.</param>
    /// <param name="rows">A large cluster is drawn from an even sample of its rows.</param>
    /// <param name="x">The feature along the horizontal axis.</param>
    /// <param name="y">The feature along the vertical axis.</param>
    /// <param name="featureNames">A name for each feature, in place of the model's own.</param>
    public static Plot Clusters<T>(
        GaussianMixtureModel model,
        IEnumerable<T[]> rows,
        int x = 0,
        int y = 1,
        IReadOnlyList<string>? featureNames = null
    )
        where T : INumberBase<T>
    {
        FittedMixture table = PlotInputs.Named(model, featureNames);
        if (model.FeatureCount < 2)
        {
            throw new ArgumentException(
                "The model has one feature, and this picture needs two. Use MixturePlots.Density.",
                nameof(model)
            );
        }

        return OnFeatures(
            table,
            PlotInputs.Raw(model.FeatureCount, rows),
            PlotInputs.Feature(table, x),
            PlotInputs.Feature(table, y)
        );
    }

    /// <summary>
    /// The same for a table, on two features by name. Rows of one level are spread out, and a skewed feature has a stretched
    /// scale.
    /// </summary>
    public static Plot Clusters(MixtureModel model, IEnumerable<IReadOnlyList<object?>> rows, string x, string y)
    {
        FittedMixture table = PlotInputs.Of(model);
        return OnFeatures(table, PlotInputs.Raw(table, rows), PlotInputs.Feature(table, x), PlotInputs.Feature(table, y));
    }

    /// <summary>Like <see cref="Clusters{T}"/>, on the first two principal components of the standardised features.</summary>
    public static Plot Projection<T>(
        GaussianMixtureModel model,
        IEnumerable<T[]> rows,
        IReadOnlyList<string>? featureNames = null
    )
        where T : INumberBase<T>
    {
        FittedMixture table = PlotInputs.Named(model, featureNames);
        return ClusterPlot.Draw(table, PlotInputs.Raw(model.FeatureCount, rows), new PrincipalView(table));
    }

    /// <summary>The same for a table's continuous features.</summary>
    public static Plot Projection(MixtureModel model, IEnumerable<IReadOnlyList<object?>> rows)
    {
        FittedMixture table = PlotInputs.Of(model);
        return ClusterPlot.Draw(table, PlotInputs.Raw(table, rows), new PrincipalView(table));
    }

    /// <summary>
    /// A histogram of one feature, under the fitted density and its clusters. A spike is cut off and far rows are left out, each
    /// with a note.
    /// </summary>
    public static Plot Density<T>(
        GaussianMixtureModel model,
        IEnumerable<T[]> rows,
        int feature = 0,
        IReadOnlyList<string>? featureNames = null
    )
        where T : INumberBase<T>
    {
        FittedMixture table = PlotInputs.Named(model, featureNames);
        return OfFeature(table, PlotInputs.Raw(model.FeatureCount, rows), PlotInputs.Feature(table, feature));
    }

    /// <summary>The same for a table's feature by name. One with levels gets a bar for each.</summary>
    public static Plot Density(MixtureModel model, IEnumerable<IReadOnlyList<object?>> rows, string feature)
    {
        FittedMixture table = PlotInputs.Of(model);
        return OfFeature(table, PlotInputs.Raw(table, rows), PlotInputs.Feature(table, feature));
    }

    /// <summary>
    /// The typical values of the first twelve clusters in the twelve features that best separate them, shaded by how much each
    /// sets its cluster apart.
    /// </summary>
    public static Plot Profiles(MixtureProfile profile)
    {
        ArgumentNullException.ThrowIfNull(profile);
        return ProfilePlot.Draw(profile);
    }

    /// <summary>The order in which components join, as <see cref="MixtureModel.WithNumberOfClusters"/> cuts it.</summary>
    public static Plot Hierarchy(MixtureModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return HierarchyPlot.Draw(model.Fitted);
    }

    /// <summary>The order in which components join, across the least important saddles of the density first.</summary>
    public static Plot Hierarchy(GaussianMixtureModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return HierarchyPlot.Draw(model.Fitted);
    }

    /// <summary>The score that candidates were ranked by against their size, for each structure. The poorest lie off the top.</summary>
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
        return ScorePlot.Draw(PlotInputs.Raw(detector.FeatureCount, rows).Select(row => detector.Score(row)), detector.Threshold);
    }

    /// <summary>The same for a table's detector.</summary>
    public static Plot AnomalyScores(MixtureDetector detector, IEnumerable<IReadOnlyList<object?>> rows)
    {
        ArgumentNullException.ThrowIfNull(detector);
        ArgumentNullException.ThrowIfNull(rows);
        return ScorePlot.Draw(rows.Select(detector.Score), detector.Threshold);
    }

    private static Plot OnFeatures(FittedMixture model, IEnumerable<double[]> rows, int x, int y) =>
        x != y
            ? ClusterPlot.Draw(model, rows, new FeatureView(model.Coding, x, y))
            : throw new ArgumentException(
                $"x and y are both '{model.Features[x].Name}'. Choose two different features.",
                nameof(y)
            );

    private static Plot OfFeature(FittedMixture model, IEnumerable<double[]> rows, int feature) =>
        DensityPlot.Draw(model, feature, rows.Select(row => (row[feature], 1.0)));
}
