namespace MLNet.Mixtures.Distributions;

/// <summary>The M-step of a Gaussian family, above a floor.</summary>
internal abstract class GaussianEstimator(VarianceFloor floor) : Estimator
{
    public sealed override bool ForbidsFloor => floor.IsOff;

    public override Density UpdateCentre(Density density, Moments moments) =>
        ((Gaussian)density).WithMean(((GaussianMoments)moments).Mean);

    /// <summary>Each component's share of all their rows.</summary>
    protected static double[] SharesOf(Moments[] moments)
    {
        double support = moments.Sum(own => own.Support);
        return Array.ConvertAll(moments, own => own.Support / support);
    }
}
