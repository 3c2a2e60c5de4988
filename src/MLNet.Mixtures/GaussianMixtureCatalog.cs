using Microsoft.ML.Runtime;
using MLNet.Mixtures;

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
        return new(EnvironmentOf(catalog.Trainers), new ClusteringScoring(fit, ClusteringColumns.Of(names), labels: null));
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
        return catalog.CreateTransformer(MixtureFit.Unfitted(model), columns);
    }

    /// <summary>
    /// A copy of a fitted or loaded pipeline whose Gaussian mixture detector has another threshold on <c>Score</c>.
    /// </summary>
    /// <exception cref="ArgumentException">The pipeline does not have exactly one such detector.</exception>
    public static ITransformer ChangeModelThreshold(this AnomalyDetectionCatalog catalog, ITransformer model, double threshold) =>
        ChangeDetector(catalog, model, detector => detector.WithThreshold(threshold));

    /// <summary>
    /// A copy of a fitted or loaded pipeline whose Gaussian mixture detector flags this share of rows like the training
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
        Func<GaussianMixtureAnomalyTransformer, ITransformer> change
    )
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(model);
        Internals.Require();
        int found = 0;
        ITransformer changed = Bridge.Replace(
            model,
            link => link is GaussianMixtureAnomalyTransformer detector && ++found > 0 ? change(detector) : link
        );
        return found == 1
            ? changed
            : throw new ArgumentException(
                $"The pipeline has {found} Gaussian mixture detectors, not one. "
                    + "Call WithThreshold on the transformer that you mean.",
                nameof(model)
            );
    }

    private static IHostEnvironment EnvironmentOf(TrainCatalogBase.CatalogInstantiatorBase catalog)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        Internals.Require();
        return Bridge.EnvironmentOf(catalog);
    }
}
