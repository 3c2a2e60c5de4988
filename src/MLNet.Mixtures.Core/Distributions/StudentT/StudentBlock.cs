namespace MLNet.Mixtures.Distributions;

/// <summary>
/// The multivariate t distribution, with degrees of freedom that all components share. It has no form with factors.
/// </summary>
internal sealed class StudentBlock : JointBlock
{
    /// <summary>Where ν starts if nothing is known of it. EM lowers it faster than it raises it.</summary>
    private const double FirstFreedom = 8;

    /// <summary>In multiply-adds: the two logarithms that each row takes.</summary>
    private const long PerRow = 64;

    public override string Name => "Student t";

    public override int ExtraParameters => 1;

    public override int Slowness => 2;

    /// <summary>Distances are found for the density, and again for the statistics.</summary>
    public override long RowWork(long gaussian) => PerRow + 3 * gaussian / 2;

    public override JointDensity About(Gaussian core, double? freedom = null) => new Student(core, freedom ?? FirstFreedom);

    public override Estimator EstimatorFor(CovarianceStructure structure, VarianceFloor floor, StepEffort effort) =>
        new StudentEstimator(Blocks.Gaussian.EstimatorFor(structure, floor, effort));
}
