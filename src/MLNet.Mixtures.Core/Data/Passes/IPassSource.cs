using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>
/// The seam between solvers and rows: given parameters, return the log-likelihood and sufficient statistics.
/// The answer depends only on the arguments and on the first pass under their <see cref="Shortcut"/>, so a pass can be
/// repeated, and the answers of several sources add up.
/// </summary>
internal interface IPassSource
{
    /// <summary>The sum of the rows' weights: the n of the formulas.</summary>
    double TotalWeight { get; }

    Statistics Pass(Mixture mixture, PassRequest request);
}
