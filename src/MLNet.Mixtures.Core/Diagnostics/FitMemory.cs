using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>What a fit keeps, besides its parameters, so that it can learn from later batches and be made again.</summary>
/// <param name="Weight">How many rows the parameters stand for, after any forgetting.</param>
/// <param name="Scales">The scales that the floor is relative to, for the features that are not set aside.</param>
/// <param name="Regularization">The floor, as a share of each squared scale.</param>
/// <param name="Fixed">What is held, for each component; empty if nothing is.</param>
internal sealed record FitMemory(double Weight, double[] Scales, double Regularization, ComponentParameters[] Fixed)
{
    /// <summary>The variance that rounding hides in each feature, if the floor is held above it.</summary>
    public double[]? Rounding { get; init; }

    public WeightKind WeightKind { get; init; }

    public RedundantFeatures? Redundant { get; init; }

    /// <summary>How rows were trimmed, over the features that are not set aside. It has one mixture.</summary>
    public TrimRule? Trimming { get; init; }

    /// <summary>An update goes without it, since the parameters already hold it.</summary>
    public ConjugatePrior? Prior { get; init; }

    /// <summary>Null if there was no search.</summary>
    public SearchRecipe? Recipe { get; init; }

    /// <summary>The number of rows, where the weight is that.</summary>
    public double? Rows => WeightKind == WeightKind.Frequency && Weight > 0 ? Weight : null;

    public VarianceFloor Floor => new(Scales, Regularization, Rounding);

    /// <summary>For Gaussians that were given and not fitted, or for none. Their floor goes by their least variances.</summary>
    public static FitMemory OfGiven(Mixture? gaussians) =>
        new(
            Weight: 0,
            [
                .. Enumerable
                    .Range(0, gaussians?.FeatureCount ?? 0)
                    .Select(f => Math.Sqrt(gaussians!.Min(component => component.Density.Variance(f)))),
            ],
            VarianceFloor.DefaultRegularization,
            Fixed: []
        );
}
