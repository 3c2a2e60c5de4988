namespace MLNet.Mixtures;

/// <summary>EM: compute every posterior, then update every weight, mean and covariance. The likelihood never falls.</summary>
internal sealed class EmSolver(IPassSource source, UpdateRule rule) : Solver(source, rule)
{
    public override Statistics Open(Mixture mixture) => Source.Pass(mixture, new PassRequest(Rule.Structure.Scatter));

    public override Mixture Cycle(Statistics opening) =>
        Rule.UpdateAll(opening.Mixture, UpdateRule.MomentsOf(opening, Source.TotalWeight));
}
