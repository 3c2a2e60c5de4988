namespace MLNet.Mixtures;

/// <summary>
/// SAGE: each component in turn updates its mean and covariance; then one more step recomputes every posterior and
/// updates all the weights. The likelihood never falls.
/// </summary>
internal sealed class SageSolver(IPassSource source, UpdateRule rule) : ComponentWiseSolver(source, rule)
{
    public override Mixture Step(Statistics statistics, int j) =>
        statistics.Mixture.With(j, Rule.UpdateDensity(statistics, j, Source.TotalWeight));

    protected override Mixture Close(Mixture mixture)
    {
        Statistics statistics = ExpectAll(mixture);
        mixture = Rule.UpdateWeights(mixture, statistics.Support);
        return Rule.Structure.IsSeparable ? mixture : UpdateSharedCovariances(mixture, statistics);
    }
}
