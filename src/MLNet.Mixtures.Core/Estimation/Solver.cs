using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// A cycle comes in two parts. Its first pass also gives the likelihood of the parameters that it starts from,
/// so a caller can look at that likelihood for free before paying for the rest.
/// </summary>
internal abstract class Solver(IPassSource source, UpdateRule rule)
{
    public IPassSource Source { get; } = source;

    public UpdateRule Rule { get; } = rule;

    public static Solver Create(MixtureSolver kind, IPassSource source, UpdateRule rule) =>
        kind switch
        {
            // With a weight held, n is no longer CEMM's Lagrange multiplier. The free weights must move together, which is SAGE.
            MixtureSolver.Cemm when !rule.HoldsAnyWeight => new CemmSolver(source, rule),
            MixtureSolver.Cemm or MixtureSolver.Sage => new SageSolver(source, rule),
            _ => new EmSolver(source, rule),
        };

    /// <summary>The first pass of a cycle that starts from <paramref name="mixture"/>.</summary>
    public abstract Statistics Open(Mixture mixture, Shortcut? shortcut = null);

    /// <summary>The rest of that cycle: every component is updated once, under the shortcut that it opened with.</summary>
    public abstract Mixture Cycle(Statistics opening);
}
