using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// CEMM: each component in turn updates its weight and density. The weights are not renormalised: they
/// leave the simplex and return at convergence. What never falls is Λ = L − n (Σp − 1).
/// </summary>
internal sealed class CemmSolver(IPassSource source, UpdateRule rule) : ComponentWiseSolver(source, rule)
{
    protected override Component Update(Statistics statistics, int j) =>
        Rule.UpdateDensity(statistics, j, Source.TotalWeight) with
        {
            Weight = Rule.Proportion(statistics.Support(j), Source.TotalWeight),
        };

    protected override Mixture Close(Mixture mixture, Shortcut? shortcut) =>
        Rule.Family.IsSeparable ? mixture : UpdateSharedSpreads(mixture, ExpectAll(mixture, shortcut));
}
