using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Gaussians;
using MLNet.Mixtures.Solvers;

namespace MLNet.Mixtures.Fitting;

/// <summary>The M-step of a final run, and of every update after it.</summary>
internal static class FinalRule
{
    public static UpdateRule Of(FitMemory memory, Family family, bool exact, FitPrior? prior = null)
    {
        var floor = new VarianceFloor(memory.Scales, memory.Regularization, memory.Rounding);
        return new(GaussianEstimator.Of(family, floor, exact ? StepEffort.Exact : StepEffort.Quick))
        {
            Fixed = memory.Fixed,
            Prior = prior?.For(family),
        };
    }
}
