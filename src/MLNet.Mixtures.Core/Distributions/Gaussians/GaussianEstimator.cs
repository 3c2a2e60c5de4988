namespace MLNet.Mixtures.Distributions;

/// <summary>The M-step of a Gaussian family, above a floor.</summary>
internal abstract class GaussianEstimator(VarianceFloor floor) : Estimator
{
    public VarianceFloor Floor { get; } = floor;

    public sealed override bool ForbidsFloor => Floor.IsOff;

    public static GaussianEstimator Of(Family family, VarianceFloor floor, StepEffort effort) =>
        family is FactorStructure factors
            ? new FactorEstimator(factors, floor)
            : new MatrixEstimator(new CovarianceRule((MatrixStructure)family, floor, effort));

    public override Density UpdateCentre(Density density, Moments moments) =>
        ((Gaussian)density).WithMean(((GaussianMoments)moments).Mean);

    /// <summary>Each component's share of all their rows.</summary>
    protected static double[] SharesOf(Moments[] moments)
    {
        double support = moments.Sum(own => own.Support);
        return Array.ConvertAll(moments, own => own.Support / support);
    }
}
