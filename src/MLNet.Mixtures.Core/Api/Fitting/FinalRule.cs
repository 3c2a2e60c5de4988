using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Selection;

namespace MLNet.Mixtures.Api;

/// <summary>How a final run is made, and its M-step, which is also that of every update after it.</summary>
internal static class FinalRule
{
    /// <summary>In total log-likelihood. What is left then is under a twentieth of a standard error.</summary>
    private const double RefitTolerance = 1e-3;

    public static UpdateRule Of(FitMemory memory, Family family, bool exact, FitPrior? prior = null) =>
        new(GaussianEstimator.Of(family, memory.Floor, Effort(exact))) { Fixed = memory.Fixed, Prior = prior?.For(family) };

    public static StepEffort Effort(bool exact) => exact ? StepEffort.Exact : StepEffort.Quick;

    /// <summary>
    /// Climbs from a model to the maximum for a resample. That lies about half a unit of log-likelihood away for each parameter,
    /// however many rows there are, so the tolerance is on the total.
    /// </summary>
    public static FinalRun Refit(ITrainingRows rows, Mixture start, UpdateRule rule)
    {
        var usual = new MixtureOptions();
        var run = new Ascent(new EmSolver(rows, rule), start.WithRoomFor(rows.Summary.LabelRows), accelerate: true);
        return FinalRun.Exactly(
            run,
            usual.MaximumNumberOfIterations,
            Math.Min(usual.OptimizationTolerance, RefitTolerance / rows.Summary.Count),
            _ => { }
        );
    }

    /// <summary>Runs a solver over so many rows, as the options ask.</summary>
    public static FinalRun Run(Solver solver, Mixture start, long rows, MixtureOptions options)
    {
        var (limit, tolerance) = (options.MaximumNumberOfIterations, options.OptimizationTolerance);
        void Report(Ascent cycle) => options.Progress?.Report(new MixtureProgress(cycle, isSearching: false));
        return options.Accelerate && WorkMeter.MeritsShortcuts(rows, start)
            ? FinalRun.WithShortcuts(solver, start, isNear: options.InitialModel is null, limit, tolerance, Report)
            : FinalRun.Exactly(new(solver, start, options.Accelerate), limit, tolerance, Report);
    }
}
