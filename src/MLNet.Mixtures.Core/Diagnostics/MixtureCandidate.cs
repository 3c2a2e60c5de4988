using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Selection;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>
/// The best fit that the search found for one size and structure. Only promising candidates are run to convergence.
/// </summary>
public sealed class MixtureCandidate
{
    internal MixtureCandidate() { }

    /// <summary>The number of components. A table's may be grouped into fewer clusters afterwards.</summary>
    public int NumberOfClusters { get; internal init; }

    /// <summary>The covariance structure.</summary>
    public CovarianceType Covariance => Structure.Type;

    /// <summary>The number of factors; null unless <see cref="Covariance"/> has factors.</summary>
    public int? NumberOfFactors => (Structure as FactorStructure)?.Factors;

    /// <summary>The structure of the factors' noise; null unless <see cref="Covariance"/> has factors.</summary>
    public CovarianceType? FactorNoise => (Structure as FactorStructure)?.Noise.Type;

    /// <summary>Whether the continuous features of a table follow Student's t within a cluster.</summary>
    public bool HasHeavyTails { get; internal init; }

    /// <summary>The log-likelihood of all the rows. On large data it is an estimate from the sample searched.</summary>
    public double LogLikelihood { get; internal init; }

    /// <summary>The Bayesian information criterion that goes with <see cref="LogLikelihood"/>; lower is better.</summary>
    public double Bic { get; internal init; }

    /// <summary>
    /// What the search compared: the chosen criterion, on a likelihood that takes rounded values as intervals and so
    /// has an upper bound, with a penalty on a component that lies within another. Lower is better.
    /// </summary>
    public double Score { get; internal init; }

    /// <summary>
    /// Whether a component rests on repeated values or on too few rows in some feature, so that <see cref="Bic"/>
    /// flatters it.
    /// </summary>
    public bool IsDegenerate { get; internal init; }

    internal CovarianceStructure Structure { get; init; } = MatrixStructure.Of(CovarianceType.Full);

    /// <summary>False for a table with no continuous features.</summary>
    internal bool HasCovariance { get; init; } = true;

    /// <summary>One line with the size, structure and figures.</summary>
    public override string ToString() =>
        $"K = {NumberOfClusters}, {Description}: "
        + Invariant($"score {Score:F2}, plain BIC {Bic:F2}{(IsDegenerate ? ", degenerate" : "")}");

    internal string Description => Family.Describe(HasCovariance ? Structure : null, HasHeavyTails);

    /// <summary>The candidates for a report, with the winner's figures replaced by those of the final run.</summary>
    /// <param name="list">The search's. Of those that differ only in the features that they share, the best is kept.</param>
    /// <param name="final">The log-likelihood that the final run reached.</param>
    /// <param name="offset">What is to be added to every log-likelihood.</param>
    /// <param name="totalWeight">That of the rows.</param>
    internal static IEnumerable<MixtureCandidate> Of(CandidateList list, double final, double offset, double totalWeight) =>
        list
            .Entries.Select(
                (entry, rank) => Of(entry, offset + (rank == 0 ? final : entry.MeanLogLikelihood * totalWeight), totalWeight)
            )
            .DistinctBy(candidate => (candidate.NumberOfClusters, candidate.Structure, candidate.HasHeavyTails));

    private static MixtureCandidate Of(Candidate candidate, double logLikelihood, double totalWeight) =>
        new()
        {
            NumberOfClusters = candidate.Count,
            Structure = candidate.Family.Structure,
            HasHeavyTails = candidate.Family.HasTails,
            HasCovariance = candidate.Family.HasJoint,
            LogLikelihood = logLikelihood,
            Bic = Criteria.Bic(logLikelihood, candidate.Parameters, totalWeight),
            Score = candidate.Score,
            IsDegenerate = candidate.IsDegenerate,
        };
}
