using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>All that a fit gives, and that a saved model holds. It is immutable.</summary>
internal sealed class FitResult(FittedMixture model, MixtureReport report, FitMemory memory)
{
    public FittedMixture Model { get; } = model.With(model.Captions with { Rows = memory.Rows ?? model.Captions.Rows });

    public MixtureReport Report => report;

    public FitMemory Memory => memory;

    /// <summary>A model that was built from its parameters or read from JSON, with a report that says so.</summary>
    public static FitResult OfGiven(FittedMixture model) =>
        new(model, MixtureReport.OfGiven(model), FitMemory.OfGiven(model.Cores));

    /// <summary>The same fit, with what its labels stand for.</summary>
    public FitResult Labelled(IReadOnlyList<string>? labels) =>
        new(Model.With(Model.Captions with { Labels = labels }), report, memory);

    /// <summary>The same fit with its components in other clusters.</summary>
    public FitResult Regrouped(FittedMixture regrouped) =>
        regrouped.NumberOfClusters == Model.NumberOfClusters
            ? this
            : new(
                regrouped,
                report.For(regrouped),
                memory with
                {
                    Recipe = memory.Recipe is { } recipe ? recipe with { Regrouped = regrouped.NumberOfClusters } : null,
                }
            );
}
