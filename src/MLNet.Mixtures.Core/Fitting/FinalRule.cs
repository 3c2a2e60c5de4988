using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Gaussians;
using MLNet.Mixtures.Search;
using MLNet.Mixtures.Solvers;

namespace MLNet.Mixtures.Fitting;

/// <summary>How a final run is made, and its M-step, which is also that of every update after it.</summary>
internal static class FinalRule
{
    public static UpdateRule Of(FitMemory memory, Family family, bool exact, FitPrior? prior = null) =>
        new(GaussianEstimator.Of(family, memory.Floor, Effort(exact))) { Fixed = memory.Fixed, Prior = prior?.For(family) };

    public static StepEffort Effort(bool exact) => exact ? StepEffort.Exact : StepEffort.Quick;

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
