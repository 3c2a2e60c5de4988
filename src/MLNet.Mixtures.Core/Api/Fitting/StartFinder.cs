using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Selection;

namespace MLNet.Mixtures.Api;

/// <summary>Turns the options into the start of the final run: the one that they give, or the one that a search finds.</summary>
internal static class StartFinder
{
    /// <summary>The start that an initial model gives, if it is set. What the floor did in an earlier fit is forgotten.</summary>
    public static SearchResult? Given(MixtureOptions options)
    {
        if (options.InitialModel is not { } model)
            return null;

        CovarianceStructure family = options.Structure.WithoutSearch(model.FeatureCount, model.Mixture)
            ?? MatrixStructure.Of(
                model.FeatureCount > CovarianceMatrix.MostFeatures ? CovarianceType.Diagonal : CovarianceType.Full
            );
        return new(
            new Mixture(model.Mixture.Select(component => component with { Density = component.Gaussian.Floored(0) })),
            family
        );
    }

    public static SearchSettings SettingsOf(RowSummary summary, MixtureOptions options)
    {
        int? size = options.NumberOfClusters ?? (summary.LabelCount > 0 ? summary.LabelCount : null);
        return new(
            size,
            size ?? options.MaximumNumberOfClusters,
            options.Criterion,
            options.PrefersDistinctClusters,
            options.NumberOfStarts,
            options.MaximumNumberOfIterations,
            options.Accelerate,
            options.WeightKind,
            options.Seed ?? 0,
            run => options.Progress?.Report(new MixtureProgress(run, isSearching: true))
        );
    }

    public static SearchResult Search(ITrainingRows rows, FeatureScales scales, MixtureOptions options)
    {
        SearchSettings settings = SettingsOf(rows.Summary, options);
        RowStore distinct = FeatureScales.SampleOf(rows, scales.Features.Count);
        var floor = new VarianceFloor(scales.Local, options.SearchRegularization);
        var repertoire = new GaussianRepertoire(options.Structure, scales, floor, rows.Summary.Count, distinct, settings)
        {
            PriorFor = new FitPrior(options.Prior, rows, scales).For,
        };
        SearchResult found = ModelSearch.Run(
            rows,
            distinct,
            new SearchPlan(rows.Summary, repertoire.Scales, settings, repertoire)
        );
        return found with
        {
            HasDividedComponent =
                settings.Size is null && found.Family is FactorStructure && FactorLayers.DivideAny(found.Mixture, distinct),
        };
    }
}
