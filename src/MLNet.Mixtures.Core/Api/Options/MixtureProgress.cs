using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>Where a fit has got to.</summary>
public sealed class MixtureProgress
{
    private readonly Family _family;

    internal MixtureProgress(SolverRun run, bool isSearching)
    {
        IsSearching = isSearching;
        NumberOfClusters = run.Current.Mixture.Count;
        _family = run.Solver.Rule.Family;
        Iteration = run.Cycles;
        LogLikelihood = run.LogLikelihood;
    }

    /// <summary>The end of a run that fitted one of a detector's mixtures.</summary>
    internal MixtureProgress(int components, Family family, int cycles, double logLikelihood) =>
        (NumberOfClusters, _family, Iteration, LogLikelihood) = (components, family, cycles, logLikelihood);

    /// <summary>True for a candidate of the search; false for a cycle of the final run.</summary>
    public bool IsSearching { get; }

    /// <summary>The number of components.</summary>
    public int NumberOfClusters { get; }

    /// <summary>The covariance structure.</summary>
    public CovarianceType Covariance => _family.Structure.Type;

    /// <summary>The number of cycles that this run has made.</summary>
    public int Iteration { get; }

    /// <summary>The log-likelihood reached. During a search of large data it is an estimate from a sample.</summary>
    public double LogLikelihood { get; }

    /// <summary>One line for a log.</summary>
    public override string ToString() =>
        Invariant($"{(IsSearching ? "Searching" : $"Cycle {Iteration}")}: ")
        + Invariant($"K = {NumberOfClusters}, {_family}, log-likelihood {LogLikelihood:F3}");
}
