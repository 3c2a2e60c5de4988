using MLNet.Mixtures.Common;

namespace MLNet.Mixtures;

/// <summary>
/// A weak prior on means and covariances that steadies a fit to few rows: that of Fraley and Raftery, as in mclust's
/// <c>priorControl()</c>. It is centred on the mean of all the rows, and its scale is their covariance. It is immutable.
/// </summary>
public sealed class ConjugatePrior
{
    /// <summary>The number of rows that the overall mean counts for in each component's mean. It must be positive.</summary>
    public double Shrinkage { get; init; } = 0.01;

    /// <summary>The degrees of freedom of the prior on covariances; more makes them smaller. Unset: the number of features plus 2.</summary>
    public double? DegreesOfFreedom { get; init; }

    internal void Validate()
    {
        Argument.Require(Shrinkage is > 0 and < 1e100, nameof(Shrinkage), Shrinkage, "a positive number of rows, such as 0.01");
        Argument.Require(
            DegreesOfFreedom is null or (>= 0 and < 1e100),
            nameof(DegreesOfFreedom),
            DegreesOfFreedom,
            "finite and at least 0, or unset"
        );
    }
}
