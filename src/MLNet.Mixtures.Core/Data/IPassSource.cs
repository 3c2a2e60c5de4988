using MLNet.Mixtures.Families;

namespace MLNet.Mixtures.Data;

/// <summary>
/// The seam between solvers and rows: given parameters, return the log-likelihood and sufficient statistics.
/// The answer depends on the arguments alone, so a pass can be repeated, and the answers of several sources add up.
/// </summary>
internal interface IPassSource
{
    /// <summary>The sum of the rows' weights: the n of the formulas.</summary>
    double TotalWeight { get; }

    Statistics Pass(Mixture mixture, PassRequest request);
}
