using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.Mixtures;
using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Clustering;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Interop;

namespace Microsoft.ML;

/// <summary>Adds Gaussian mixtures to ML.NET's catalogs.</summary>
public static class GaussianMixtureCatalog
{
    /// <summary>
    /// Clusters with a Gaussian mixture. Its covariance structure, and its size if that is unset, are chosen from the
    /// data.
    /// </summary>
    /// <param name="catalog">The clustering trainers.</param>
    /// <param name="featureColumnName">
    /// A known-size vector of <see cref="float"/> or <see cref="double"/>, or one such number. NaN means missing.
    /// </param>
    /// <param name="exampleWeightColumnName">An optional column of weights.</param>
    /// <param name="numberOfClusters">The number of components.</param>
    /// <example>
    /// <code>
    /// var model = mlContext.Clustering.Trainers.GaussianMixture(numberOfClusters: 3).Fit(data);
    /// IDataView scored = model.Transform(data);
    /// ClusteringMetrics metrics = mlContext.Clustering.Evaluate(scored);
    /// GaussianComponent largest = model.Model.Components[0];
    /// </code>
    /// </example>
    public static GaussianMixtureTrainer GaussianMixture(
        this ClusteringCatalog.ClusteringTrainers catalog,
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        int? numberOfClusters = null
    ) =>
        catalog.GaussianMixture(
            new GaussianMixtureTrainer.Options
            {
                FeatureColumnName = featureColumnName,
                ExampleWeightColumnName = exampleWeightColumnName,
                NumberOfClusters = numberOfClusters,
            }
        );

    /// <summary>Clusters with a Gaussian mixture, with all the options.</summary>
    /// <example>
    /// <code>
    /// var pipeline = mlContext.Transforms.Conversion.MapValueToKey("Known", "Species")
    ///     .Append(mlContext.Clustering.Trainers.GaussianMixture(new GaussianMixtureTrainer.Options
    ///     {
    ///         LabelColumnName = "Known",
    ///         ImputedFeaturesColumnName = "Filled",
    ///     }))
    ///     .Append(mlContext.Transforms.Conversion.MapKeyToValue("PredictedSpecies", "PredictedLabel"));
    /// </code>
    /// </example>
    public static GaussianMixtureTrainer GaussianMixture(
        this ClusteringCatalog.ClusteringTrainers catalog,
        GaussianMixtureTrainer.Options options
    )
    {
        ArgumentNullException.ThrowIfNull(options);
        return new(EnvironmentOf(catalog), options);
    }

    /// <summary>Detects anomalies with Gaussian mixtures. The training rows need not be free of them.</summary>
    /// <param name="catalog">The anomaly detection trainers.</param>
    /// <param name="featureColumnName">
    /// A known-size vector of <see cref="float"/> or <see cref="double"/>, or one such number. NaN means missing.
    /// </param>
    /// <param name="exampleWeightColumnName">An optional column of weights.</param>
    /// <param name="numberOfClusters">The number of components. Unset: mixtures of several sizes are averaged.</param>
    /// <param name="contamination">The share of rows like the training rows that is to be flagged.</param>
    /// <example>
    /// <code>
    /// var model = mlContext.AnomalyDetection.Trainers.GaussianMixture(contamination: 0.02).Fit(data);
    ///
    /// // Without refitting. The second form finds the detector inside any fitted or loaded pipeline.
    /// var stricter = model.WithContamination(0.005);
    /// ITransformer looser = mlContext.AnomalyDetection.ChangeModelThreshold(model, threshold: 1.5);
    /// </code>
    /// </example>
    public static GaussianMixtureAnomalyTrainer GaussianMixture(
        this AnomalyDetectionCatalog.AnomalyDetectionTrainers catalog,
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        int? numberOfClusters = null,
        double contamination = 0.01
    ) =>
        catalog.GaussianMixture(
            new GaussianMixtureAnomalyTrainer.Options
            {
                FeatureColumnName = featureColumnName,
                ExampleWeightColumnName = exampleWeightColumnName,
                NumberOfClusters = numberOfClusters,
                Contamination = contamination,
            }
        );

    /// <summary>Detects anomalies with Gaussian mixtures, with all the options.</summary>
    /// <example>
    /// <code>
    /// var detector = mlContext.AnomalyDetection.Trainers.GaussianMixture(
    ///     new GaussianMixtureAnomalyTrainer.Options { Contamination = 0.03, ReasonsColumnName = "Why" });
    /// </code>
    /// </example>
    public static GaussianMixtureAnomalyTrainer GaussianMixture(
        this AnomalyDetectionCatalog.AnomalyDetectionTrainers catalog,
        GaussianMixtureAnomalyTrainer.Options options
    )
    {
        ArgumentNullException.ThrowIfNull(options);
        return new(EnvironmentOf(catalog), options);
    }

    /// <summary>Makes a transformer of a mixture that was fitted outside ML.NET.</summary>
    /// <param name="catalog">The clustering catalog.</param>
    /// <param name="fit">The model and its report.</param>
    /// <param name="columns">Only the column names are used.</param>
    public static GaussianMixtureTransformer CreateTransformer(
        this ClusteringCatalog catalog,
        MixtureFit fit,
        GaussianMixtureTrainer.Options? columns = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(fit);
        var names = (GaussianMixtureTrainer.Options)(columns ?? new()).ValidatedCopy();
        return new(EnvironmentOf(catalog.Trainers), new ClusteringScoring(fit.Result, ClusteringColumns.Of(names), labels: null));
    }

    /// <summary>
    /// Makes a transformer of a mixture that was built from parameters or read from JSON. Its report has no likelihood.
    /// </summary>
    /// <param name="catalog">The clustering catalog.</param>
    /// <param name="model">The mixture.</param>
    /// <param name="columns">Only the column names are used.</param>
    public static GaussianMixtureTransformer CreateTransformer(
        this ClusteringCatalog catalog,
        GaussianMixtureModel model,
        GaussianMixtureTrainer.Options? columns = null
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        return catalog.CreateTransformer(new MixtureFit(FitResult.OfGiven(model.Fitted)), columns);
    }

    /// <summary>Makes a transformer of a detector that was fitted outside ML.NET.</summary>
    /// <param name="catalog">The anomaly detection catalog.</param>
    /// <param name="detector">The detector.</param>
    /// <param name="columns">Only the column names are used.</param>
    public static GaussianMixtureAnomalyTransformer CreateTransformer(
        this AnomalyDetectionCatalog catalog,
        GaussianMixtureDetector detector,
        GaussianMixtureAnomalyTrainer.Options? columns = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(detector);
        var names = (GaussianMixtureAnomalyTrainer.Options)(columns ?? new()).ValidatedCopy();
        return new(EnvironmentOf(catalog.Trainers), new AnomalyScoring(names.FeatureColumnName, names.Outputs, detector.Inner));
    }

    /// <summary>
    /// A copy of a fitted or loaded pipeline whose mixture detector has another threshold on <c>Score</c>.
    /// If it has none, the threshold goes to its detector of ML.NET's own, such as RandomizedPca.
    /// </summary>
    /// <exception cref="ArgumentException">The pipeline does not have exactly one such detector.</exception>
    public static ITransformer ChangeModelThreshold(this AnomalyDetectionCatalog catalog, ITransformer model, double threshold)
    {
        ITransformer ChangeStock(ITransformer detector) =>
            (ITransformer)
                typeof(AnomalyDetectionCatalog)
                    .GetMethod(nameof(AnomalyDetectionCatalog.ChangeModelThreshold))!
                    .MakeGenericMethod(detector.GetType().GenericTypeArguments)
                    .Invoke(catalog, [detector, (float)threshold])!;
        return ChangeDetector(catalog, model, detector => detector.WithThreshold(threshold), ChangeStock);
    }

    /// <summary>
    /// ML.NET's own <see cref="AnomalyDetectionCatalog.ChangeModelThreshold"/>. That takes a <see cref="float"/>, so a
    /// threshold written as <c>0.8</c> comes here.
    /// </summary>
    public static AnomalyPredictionTransformer<TModel> ChangeModelThreshold<TModel>(
        this AnomalyDetectionCatalog catalog,
        AnomalyPredictionTransformer<TModel> model,
        double threshold
    )
        where TModel : class
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(model);
        return catalog.ChangeModelThreshold(model, (float)threshold);
    }

    /// <summary>
    /// A copy of a fitted or loaded pipeline whose mixture detector flags this share of rows like the training
    /// rows.
    /// </summary>
    /// <exception cref="ArgumentException">The pipeline does not have exactly one such detector.</exception>
    public static ITransformer ChangeModelContamination(
        this AnomalyDetectionCatalog catalog,
        ITransformer model,
        double contamination
    ) => ChangeDetector(catalog, model, detector => detector.WithContamination(contamination));

    private static ITransformer ChangeDetector(
        AnomalyDetectionCatalog catalog,
        ITransformer model,
        Func<Detector, Detector> change,
        Func<ITransformer, ITransformer>? changeStock = null
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(model);
        Internals.Require();
        int found = 0;
        ITransformer changed = Bridge.Replace(model, link =>
            link is IDetectorTransformer detector && ++found > 0 ? detector.With(change) : link
        );
        if (found == 0 && changeStock is not null)
            changed = Bridge.Replace(model, link => IsStockDetector(link) && ++found > 0 ? changeStock(link) : link);
        return found == 1
            ? changed
            : throw new ArgumentException(
                $"The pipeline has {found} mixture detectors{(changeStock is null ? "" : " or others")}, not one. "
                    + "Change the transformer that you mean, and not the pipeline.",
                nameof(model)
            );
    }

    private static bool IsStockDetector(ITransformer link) =>
        link.GetType() is { IsGenericType: true } type
        && type.GetGenericTypeDefinition() == typeof(AnomalyPredictionTransformer<>);

    internal static IHostEnvironment EnvironmentOf(TrainCatalogBase.CatalogInstantiatorBase catalog)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        Internals.Require();
        return Bridge.EnvironmentOf(catalog);
    }
}
