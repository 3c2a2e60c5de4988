using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// SAGE: each component in turn updates its density; then one more step recomputes every posterior and
/// updates all the weights. The likelihood never falls.
/// </summary>
internal sealed class SageSolver(IPassSource source, UpdateRule rule) : ComponentWiseSolver(source, rule)
{
    /// <summary>
    /// Under a shortcut a group's step moves its weights too, and the others share what is left as they did. That is the
    /// M-step when the other components count as one, and it saves the sweep for the weights.
    /// </summary>
    public override Mixture Step(Statistics statistics)
    {
        Mixture mixture = base.Step(statistics);
        if (!WeighsInSteps(statistics.Request.Shortcut))
            return mixture;

        int[] all = [.. Enumerable.Range(0, mixture.Count)],
            group = all[statistics.Components];
        double others = all.Except(group).Sum(j => mixture[j].Weight),
            scale = others > 0 ? Math.Max(0, Source.TotalWeight - group.Sum(statistics.Support)) / others : 0;
        double Support(int j) => j >= group[0] && j <= group[^1] ? statistics.Support(j) : scale * mixture[j].Weight;
        return Rule.UpdateWeights(mixture, Support);
    }

    protected override Component Update(Statistics statistics, int j) => Rule.UpdateDensity(statistics, j, Source.TotalWeight);

    protected override Mixture Close(Mixture mixture, Shortcut? shortcut)
    {
        if (WeighsInSteps(shortcut))
            return mixture;

        Statistics statistics = ExpectAll(mixture, shortcut);
        mixture = Rule.UpdateWeights(mixture, statistics.Support);
        return Rule.Family.IsSeparable ? mixture : UpdateSharedSpreads(mixture, statistics);
    }

    private bool WeighsInSteps(Shortcut? shortcut) => shortcut is not null && Rule.Family.IsSeparable && !Rule.HoldsAnyWeight;
}
