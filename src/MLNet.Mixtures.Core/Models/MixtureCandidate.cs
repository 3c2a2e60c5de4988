using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Search;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>
/// The best fit that the search found for one size and structure. Only promising candidates are run to convergence.
/// </summary>
public sealed class MixtureCandidate
{
    internal MixtureCandidate() { }

    /// <summary>The number of components.</summary>
    public int NumberOfClusters { get; internal init; }

    /// <summary>The covariance structure.</summary>
    public CovarianceType Covariance => Family.Type;

    /// <summary>The number of factors; null unless <see cref="Covariance"/> has factors.</summary>
    public int? NumberOfFactors => (Family as FactorStructure)?.Factors;

    /// <summary>The structure of the factors' noise; null unless <see cref="Covariance"/> has factors.</summary>
    public CovarianceType? FactorNoise => (Family as FactorStructure)?.Noise.Type;

    /// <summary>The log-likelihood of all the rows. On large data it is an estimate from the sample searched.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>The Bayesian information criterion that goes with <see cref="LogLikelihood"/>; lower is better.</summary>
    public double Bic { get; internal init; }

    /// <summary>
    /// What the search compared: the chosen criterion, on a likelihood that takes rounded values as intervals and so
    /// has an upper bound. Lower is better.
    /// </summary>
    public double Score { get; internal init; }

    /// <summary>
    /// Whether a component rests on repeated values or on too few rows in some feature, so that <see cref="Bic"/>
    /// flatters it.
    /// </summary>
    public bool IsDegenerate { get; internal init; }

    internal GaussianFamily Family { get; init; } = CovarianceStructure.Of(CovarianceType.Full);

    /// <summary>One line with the size, structure and figures.</summary>
    public override string ToString() =>
        Invariant($"K = {NumberOfClusters}, {Family}: score {Score:F2}, BIC {Bic:F2}{(IsDegenerate ? ", degenerate" : "")}");

    internal static MixtureCandidate Of(Candidate candidate, double logLikelihood, double totalWeight) =>
        new()
        {
            NumberOfClusters = candidate.Count,
            Family = (GaussianFamily)candidate.Family,
            LogLikelihood = logLikelihood,
            Bic = Criteria.Bic(logLikelihood, candidate.Parameters, totalWeight),
            Score = candidate.Score,
            IsDegenerate = candidate.IsDegenerate,
        };
}
