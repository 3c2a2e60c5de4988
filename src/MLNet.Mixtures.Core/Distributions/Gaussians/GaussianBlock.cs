namespace MLNet.Mixtures.Distributions;

/// <summary>The multivariate normal distribution.</summary>
internal sealed class GaussianBlock : JointBlock
{
    public override string Name => "Gaussian";

    public override JointDensity About(Gaussian core, double? freedom = null) => core;

    public override Estimator EstimatorFor(CovarianceStructure structure, VarianceFloor floor, StepEffort effort) =>
        structure is FactorStructure factors
            ? new FactorEstimator(factors, floor)
            : new MatrixEstimator(new CovarianceRule((MatrixStructure)structure, floor, effort));
}
