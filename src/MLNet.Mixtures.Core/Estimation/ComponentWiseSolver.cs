using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// What SAGE and CEMM have in common: a step for each component in turn, with posteriors from the newest parameters.
/// </summary>
internal abstract class ComponentWiseSolver(IPassSource source, UpdateRule rule) : Solver(source, rule)
{
    /// <summary>
    /// Under a shortcut, components step in so many groups. Each step sweeps the rows, and more groups save no
    /// cycles once those are extrapolated. A group's step is an M-step too, so what never falls is the same.
    /// </summary>
    private const int Groups = 2;

    public override Statistics Open(Mixture mixture, Shortcut? shortcut = null) => Expect(mixture, 0, shortcut);

    public override Mixture Cycle(Statistics opening)
    {
        var (statistics, shortcut) = (opening, opening.Request.Shortcut);
        while (statistics.Components.End.Value < opening.Mixture.Count)
            statistics = Expect(Step(statistics), statistics.Components.End.Value, shortcut);
        return Close(Step(statistics), shortcut);
    }

    /// <summary>The E-step for component j alone, or for the group that it begins.</summary>
    public Statistics Expect(Mixture mixture, int j, Shortcut? shortcut = null)
    {
        int end = Math.Min(mixture.Count, j + (shortcut is null ? 1 : (mixture.Count + Groups - 1) / Groups));
        ScatterKind scatter = Rule.Family.IsSeparable ? Rule.Family.Scatter : ScatterKind.Diagonal;
        return Source.Pass(mixture, new PassRequest(scatter, j..end, Cached: true, shortcut));
    }

    /// <summary>The M-step for the components of that E-step.</summary>
    public virtual Mixture Step(Statistics statistics)
    {
        Component[] components = [.. statistics.Mixture];
        for (int j = statistics.Components.Start.Value; j < statistics.Components.End.Value; j++)
            components[j] = Update(statistics, j);
        return new(components);
    }

    /// <summary>The M-step for component j alone.</summary>
    protected abstract Component Update(Statistics statistics, int j);

    /// <summary>Updates what no single component's step can.</summary>
    protected abstract Mixture Close(Mixture mixture, Shortcut? shortcut);

    /// <summary>The E-step for all components, with their moments only if there are shared spreads to update.</summary>
    protected Statistics ExpectAll(Mixture mixture, Shortcut? shortcut) =>
        Source.Pass(
            mixture,
            new PassRequest(Rule.Family.IsSeparable ? ScatterKind.None : Rule.Family.Scatter, Cached: true, Shortcut: shortcut)
        );

    protected Mixture UpdateSharedSpreads(Mixture mixture, Statistics statistics) =>
        Rule.UpdateSpreads(mixture, UpdateRule.MomentsOf(statistics, Source.TotalWeight));
}
