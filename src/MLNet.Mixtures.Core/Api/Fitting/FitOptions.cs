using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Selection;

namespace MLNet.Mixtures.Api;

/// <summary>
/// Turns a validated copy of the options into what the engine works with, and what a fit remembers back into options.
/// </summary>
internal static class FitOptions
{
    /// <summary>The start that an initial model gives, if it is set. What the floor did in an earlier fit is forgotten.</summary>
    public static Proposal? GivenStart(MixtureOptions options)
    {
        if (options.InitialModel is not { } model)
            return null;

        CovarianceStructure structure = options.Structure.WithoutSearch(model.FeatureCount, model.Mixture)
            ?? MatrixStructure.Of(
                model.FeatureCount > CovarianceMatrix.MostFeatures ? CovarianceType.Diagonal : CovarianceType.Full
            );
        return new(
            model.Mixture.WithDensities(density => density.Core!.Floored(0)),
            Family.Gaussians(structure, model.FeatureCount)
        );
    }

    /// <summary>The solver of a final run.</summary>
    public static Solver SolverOf(MixtureOptions options, IPassSource rows, UpdateRules rules, Family family) =>
        Solver.Create(
            options.Solver ?? MixtureSolver.Em,
            rows,
            rules.For(family, options.Accelerate ? StepEffort.Quick : StepEffort.Exact)
        );

    public static FitMemory MemoryOf(MixtureOptions options, FeatureScales scales) =>
        new(
            Weight: 0,
            scales.Local,
            options.Regularization,
            options is { FixedParameters: { Count: > 0 } held, InitialModel: { } model }
                ? [.. model.Components.Select((_, j) => held.GetValueOrDefault(j))]
                : []
        )
        {
            WeightKind = options.WeightKind,
            Prior = options.Prior,
            Recipe = options.InitialModel is not null
                ? null
                : new(
                    options.NumberOfClusters,
                    options.MaximumNumberOfClusters,
                    options.Structure,
                    options.PreferDistinctClusters,
                    options.NumberOfStarts
                )
                {
                    HeavyTails = (options as TableOptions)?.HeavyTails,
                    AnyShape = (options as TableOptions)?.AnyShape,
                },
        };

    /// <summary>Those that make a fit's search again, with its features' kinds.</summary>
    public static MixtureOptions Repeating(FitResult fit, SearchRecipe recipe, int seed)
    {
        MixtureOptions options = fit.Model.IsPlain
            ? new()
            : new TableOptions
            {
                HeavyTails = recipe.HeavyTails,
                AnyShape = recipe.AnyShape,
                FeatureKinds = fit.Model.Features.ToDictionary(feature => feature.Name, feature => feature.Kind),
            };
        (options.NumberOfClusters, options.MaximumNumberOfClusters) = (recipe.Size, recipe.MostClusters);
        (options.Covariance, options.NumberOfFactors, options.FactorNoise) = recipe.Structure;
        (options.PreferDistinctClusters, options.NumberOfStarts) = (recipe.PreferDistinctClusters, recipe.Starts);
        (options.Prior, options.WeightKind, options.Regularization) = (
            fit.Memory.Prior,
            fit.Memory.WeightKind,
            fit.Memory.Regularization
        );
        (options.Criterion, options.TrimmedFraction, options.Seed) = (
            fit.Report.Criterion,
            fit.Memory.Trimming?.Fraction ?? 0,
            seed
        );
        return options;
    }

    /// <summary>The threads, memory and cancellation of a bootstrap, checked, in the form that rows are read with.</summary>
    public static MixtureOptions Limits(this BootstrapOptions options) =>
        MixtureOptions.OfLimits(
            options.NumberOfThreads,
            options.MemoryBudgetMb,
            options.TemporaryDirectory,
            options.CancellationToken
        );
}
