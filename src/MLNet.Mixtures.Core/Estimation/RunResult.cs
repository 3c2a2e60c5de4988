using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>Where the last run of a fit or an update ended.</summary>
/// <param name="Rule">Its M-step.</param>
/// <param name="Mixture">The parameters.</param>
/// <param name="Trace">The log-likelihood at the start and after each cycle.</param>
/// <param name="Converged">Whether it met its tolerance.</param>
internal sealed record RunResult(UpdateRule Rule, Mixture Mixture, IReadOnlyList<double> Trace, bool Converged)
{
    public double LogLikelihood => Trace[^1];
}
