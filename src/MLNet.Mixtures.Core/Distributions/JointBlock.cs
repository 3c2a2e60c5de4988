namespace MLNet.Mixtures.Distributions;

/// <summary>
/// A block over continuous features that may be correlated. Its density falls with the Mahalanobis distance from a
/// centre, so a <see cref="Gaussian"/> holds its centre and scale matrix, and any <see cref="CovarianceStructure"/>
/// applies.
/// </summary>
internal abstract class JointBlock : Block
{
    /// <summary>The parameters that it has beyond centres and scale matrices. All components share them.</summary>
    public virtual int ExtraParameters => 0;

    /// <summary>How many times as many cycles as a Gaussian it takes to settle.</summary>
    public virtual int Slowness => 1;

    /// <summary>The multiply-adds that a pass spends on one row and component, where a Gaussian spends so many.</summary>
    public virtual long RowWork(long gaussian) => gaussian;

    /// <param name="core">The centre and scale matrix.</param>
    /// <param name="freedom">The degrees of freedom, if it has any. Null gives a value to start a fit from.</param>
    public abstract JointDensity About(Gaussian core, double? freedom = null);

    public abstract Estimator EstimatorFor(CovarianceStructure structure, VarianceFloor floor, StepEffort effort);
}
