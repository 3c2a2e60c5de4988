using MLNet.Mixtures.Data;
using MLNet.Mixtures.Families;

namespace MLNet.Mixtures.Solvers;

/// <summary>
/// What SAGE and CEMM have in common: a step for each component in turn, with posteriors from the newest parameters.
/// </summary>
internal abstract class ComponentWiseSolver(IPassSource source, UpdateRule rule) : Solver(source, rule)
{
    public override Statistics Open(Mixture mixture) => Expect(mixture, 0);

    public override Mixture Cycle(Statistics opening)
    {
        Mixture mixture = Step(opening, 0);
        for (int j = 1; j < mixture.Count; j++)
            mixture = Step(Expect(mixture, j), j);
        return Close(mixture);
    }

    /// <summary>The E-step for component j alone.</summary>
    public Statistics Expect(Mixture mixture, int j) =>
        Source.Pass(mixture, PassRequest.ForComponent(j, Rule.Family.IsSeparable ? Rule.Family.Scatter : ScatterKind.Diagonal));

    /// <summary>The M-step for component j alone.</summary>
    public abstract Mixture Step(Statistics statistics, int j);

    /// <summary>Updates what no single component's step can.</summary>
    protected abstract Mixture Close(Mixture mixture);

    /// <summary>The E-step for all components, with their moments only if there are shared spreads to update.</summary>
    protected Statistics ExpectAll(Mixture mixture) =>
        Source.Pass(mixture, new PassRequest(Rule.Family.IsSeparable ? ScatterKind.None : Rule.Family.Scatter, Cached: true));

    protected Mixture UpdateSharedSpreads(Mixture mixture, Statistics statistics) =>
        Rule.UpdateSpreads(mixture, UpdateRule.MomentsOf(statistics, Source.TotalWeight));
}
