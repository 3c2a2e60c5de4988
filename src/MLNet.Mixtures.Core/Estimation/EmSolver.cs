using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>EM: compute every posterior, then update every weight and density. The likelihood never falls.</summary>
internal sealed class EmSolver(IPassSource source, UpdateRule rule) : Solver(source, rule)
{
    public override Statistics Open(Mixture mixture, Shortcut? shortcut = null) =>
        Source.Pass(mixture, new PassRequest(Rule.Family.Scatter, Shortcut: shortcut));

    public override Mixture Cycle(Statistics opening) =>
        Rule.UpdateAll(opening.Mixture, UpdateRule.MomentsOf(opening, Source.TotalWeight));
}
