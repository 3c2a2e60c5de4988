using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>What a conjugate prior expects of every component before any structure is chosen.</summary>
/// <param name="Mean">μ₀: the mean of all the rows.</param>
/// <param name="Covariance">That of all the rows, or its diagonal.</param>
/// <param name="Shrinkage">κ: the number of rows that the mean counts for.</param>
/// <param name="Freedom">ν.</param>
internal sealed record PriorBeliefs(double[] Mean, SquareMatrix Covariance, double Shrinkage, double Freedom);
