namespace MLNet.Mixtures;

/// <summary>
/// CEMM: each component in turn updates its weight, mean and covariance. The weights are not renormalised: they
/// leave the simplex and return at convergence. What never falls is Λ = L − n (Σp − 1).
/// </summary>
internal sealed class CemmSolver(IPassSource source, UpdateRule rule) : ComponentWiseSolver(source, rule)
{
    public override Mixture Step(Statistics statistics, int j) =>
        statistics.Mixture.With(
            j,
            Rule.UpdateDensity(statistics, j, Source.TotalWeight) with
            {
                Weight = Rule.Proportion(statistics.Support(j), Source.TotalWeight),
            }
        );

    protected override Mixture Close(Mixture mixture) =>
        Rule.Structure.IsSeparable ? mixture : UpdateSharedCovariances(mixture, ExpectAll(mixture));
}
