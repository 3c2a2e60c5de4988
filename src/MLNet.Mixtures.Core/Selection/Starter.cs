using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>Begins single trials on a sample: from nothing, or from a trial of another family.</summary>
internal sealed class Starter(SearchState state)
{
    /// <summary>Drawing the centres and a few rounds of k-means cost about this many cycles.</summary>
    private const int CyclesPerSeeding = 9;

    public Trial Seed(int count, Family family, Seeding seeding, int seed)
    {
        state.Meter.Spend(state.Rows, count, seeding.CostsAs, CyclesPerSeeding);
        return state.Racer.Begin(seeding.Start(count, new Random(seed)), family);
    }

    /// <summary>Begins a trial of another family from a trial's posteriors.</summary>
    public Trial Convert(Trial trial, Family family)
    {
        var solver = new EmSolver(state.Noisy, state.Rule(family));
        return state.Racer.Begin(solver.Cycle(solver.Open(trial.Mixture)), family);
    }
}
