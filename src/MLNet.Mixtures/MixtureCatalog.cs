using MLNet.Mixtures;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Tables;

namespace Microsoft.ML;

/// <summary>Adds mixtures of tables to ML.NET's catalogs.</summary>
public static class MixtureCatalog
{
    /// <summary>
    /// Clusters a table as it is. Each feature's kind, the clusters' shape, and their number if that is unset, are chosen
    /// from the data.
    /// </summary>
    /// <param name="catalog">The clustering trainers.</param>
    /// <param name="inputColumnNames">Columns of any numeric type, Booleans, text, keys, or known-size vectors of numbers.</param>
    /// <param name="exampleWeightColumnName">An optional column of weights.</param>
    /// <param name="numberOfClusters">The number of clusters.</param>
    /// <example>
    /// <code>
    /// var model = mlContext.Clustering.Trainers.Mixture(["Island", "Size", "Sex"], numberOfClusters: 3).Fit(penguins);
    /// Console.WriteLine(model.Report); // each feature's kind, and which say nothing of the clusters
    /// IDataView scored = model.Transform(penguins);
    /// </code>
    /// </example>
    public static MixtureTrainer Mixture(
        this ClusteringCatalog.ClusteringTrainers catalog,
        string[] inputColumnNames,
        string? exampleWeightColumnName = null,
        int? numberOfClusters = null
    )
    {
        ArgumentNullException.ThrowIfNull(inputColumnNames);
        return catalog.Mixture(
            new MixtureTrainer.Options
            {
                InputColumnNames = inputColumnNames,
                ExampleWeightColumnName = exampleWeightColumnName,
                NumberOfClusters = numberOfClusters,
            }
        );
    }

    /// <summary>Clusters a table as it is, with all the options.</summary>
    /// <example>
    /// <code>
    /// var trainer = mlContext.Clustering.Trainers.Mixture(new MixtureTrainer.Options
    /// {
    ///     InputColumnNames = ["Species", "Features"],
    ///     MaximumNumberOfClusters = 3,
    /// });
    /// </code>
    /// </example>
    public static MixtureTrainer Mixture(this ClusteringCatalog.ClusteringTrainers catalog, MixtureTrainer.Options options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return new(GaussianMixtureCatalog.EnvironmentOf(catalog), options);
    }

    /// <summary>Detects anomalies in a table as it is. The training rows need not be free of them.</summary>
    /// <param name="catalog">The anomaly detection trainers.</param>
    /// <param name="inputColumnNames">Columns of any numeric type, Booleans, text, keys, or known-size vectors of numbers.</param>
    /// <param name="exampleWeightColumnName">An optional column of weights.</param>
    /// <param name="contamination">The share of rows like the training rows that is to be flagged.</param>
    /// <example>
    /// <code>
    /// string[] columns = ["Species", "Island", "Bill", "Depth", "Flipper", "Mass"];
    /// var model = mlContext.AnomalyDetection.Trainers.Mixture(columns, contamination: 0.03).Fit(penguins);
    /// IDataView scored = model.Transform(penguins);
    ///
    /// MixtureDetector detector = model.Detector;
    /// Console.WriteLine(detector.Reasons(["Gentoo", "Dream", 47.5, 15.0, 218, 5100])[0]); // Island is 'Dream', expected 'Biscoe'
    /// </code>
    /// </example>
    public static MixtureAnomalyTrainer Mixture(
        this AnomalyDetectionCatalog.AnomalyDetectionTrainers catalog,
        string[] inputColumnNames,
        string? exampleWeightColumnName = null,
        double contamination = 0.01
    )
    {
        ArgumentNullException.ThrowIfNull(inputColumnNames);
        return catalog.Mixture(
            new MixtureAnomalyTrainer.Options
            {
                InputColumnNames = inputColumnNames,
                ExampleWeightColumnName = exampleWeightColumnName,
                Contamination = contamination,
            }
        );
    }

    /// <summary>Detects anomalies in a table as it is, with all the options.</summary>
    /// <example>
    /// <code>
    /// var tableDetector = mlContext.AnomalyDetection.Trainers.Mixture(
    ///     new MixtureAnomalyTrainer.Options { InputColumnNames = ["Species", "Features"], ReasonsColumnName = "Why" });
    /// </code>
    /// </example>
    public static MixtureAnomalyTrainer Mixture(
        this AnomalyDetectionCatalog.AnomalyDetectionTrainers catalog,
        MixtureAnomalyTrainer.Options options
    )
    {
        ArgumentNullException.ThrowIfNull(options);
        return new(GaussianMixtureCatalog.EnvironmentOf(catalog), options);
    }

    /// <summary>
    /// Makes a transformer of a table's detector that was fitted outside ML.NET. It reads the columns that the table had.
    /// </summary>
    /// <param name="catalog">The anomaly detection catalog.</param>
    /// <param name="detector">The detector.</param>
    /// <param name="columns">Only the names of the output columns are used.</param>
    public static MixtureAnomalyTransformer CreateTransformer(
        this AnomalyDetectionCatalog catalog,
        MixtureDetector detector,
        MixtureAnomalyTrainer.Options? columns = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(detector);
        var names = (MixtureAnomalyTrainer.Options)(columns ?? new()).ValidatedCopy();
        return new(
            GaussianMixtureCatalog.EnvironmentOf(catalog.Trainers),
            new TableAnomalyScoring(TableColumns.Of(detector.Inner.Coding.RawFeatures), names.Outputs, detector.Inner)
        );
    }

    /// <summary>
    /// Makes a transformer of a table's mixture that was fitted outside ML.NET. It reads the columns that the table had.
    /// </summary>
    /// <param name="catalog">The clustering catalog.</param>
    /// <param name="fit">The model and its report.</param>
    /// <param name="columns">Only the names of the weight, label and output columns are used.</param>
    public static MixtureTransformer CreateTransformer(
        this ClusteringCatalog catalog,
        TableFit fit,
        MixtureTrainer.Options? columns = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(fit);
        var names = TableNames.Of((MixtureTrainer.Options)(columns ?? new()).ValidatedCopy());
        return new(
            GaussianMixtureCatalog.EnvironmentOf(catalog.Trainers),
            new TableScoring(fit.Result, TableColumns.Of(fit.Result.Model.Coding.RawFeatures), names, labels: null)
        );
    }

    /// <summary>Makes a transformer of a table's mixture that was read from JSON. Its report has no likelihood.</summary>
    /// <param name="catalog">The clustering catalog.</param>
    /// <param name="model">The mixture.</param>
    /// <param name="columns">Only the names of the weight, label and output columns are used.</param>
    public static MixtureTransformer CreateTransformer(
        this ClusteringCatalog catalog,
        MixtureModel model,
        MixtureTrainer.Options? columns = null
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        return catalog.CreateTransformer(new TableFit(FitResult.OfGiven(model.Fitted)), columns);
    }
}
