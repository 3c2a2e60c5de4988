using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>A candidate of the search, as it stood when it was last judged.</summary>
/// <param name="Run">The run, which may be resumed.</param>
/// <param name="Mixture">The components that have rows, and any that labels name.</param>
/// <param name="Score">The criterion, on the bounded likelihood; lower is better.</param>
internal sealed record Trial(SolverRun Run, Mixture Mixture, double Score)
{
    public double LogLikelihood { get; } = Run.LogLikelihood;

    /// <summary>The run's, if it has one whose lists suit <see cref="Mixture"/>.</summary>
    public Shortcut? Shortcut { get; } = Mixture.Count == Run.Mixture.Count ? Run.Current.Request.Shortcut : null;

    public Family Family => Run.Solver.Rule.Family;

    public int Count => Mixture.Count;
}
