using MLNet.Mixtures.Data;
using MLNet.Mixtures.Families;

namespace MLNet.Mixtures.Solvers;

/// <summary>
/// SAGE: each component in turn updates its density; then one more step recomputes every posterior and
/// updates all the weights. The likelihood never falls.
/// </summary>
internal sealed class SageSolver(IPassSource source, UpdateRule rule) : ComponentWiseSolver(source, rule)
{
    protected override Component Update(Statistics statistics, int j) => Rule.UpdateDensity(statistics, j, Source.TotalWeight);

    protected override Mixture Close(Mixture mixture, Shortcut? shortcut)
    {
        Statistics statistics = ExpectAll(mixture, shortcut);
        mixture = Rule.UpdateWeights(mixture, statistics.Support);
        return Rule.Family.IsSeparable ? mixture : UpdateSharedSpreads(mixture, statistics);
    }
}
