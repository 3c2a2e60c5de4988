using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// Classification EM (Celeux and Govaert, 1992): EM with each row given whole to its likeliest component. With equal weights and
/// spreads it is k-means. A component that gets no rows is dropped.
/// </summary>
internal sealed class ClassificationSolver(RowStore rows, UpdateRule rule) : Solver(new ClassifiedRows(rows), rule)
{
    public override Statistics Open(Mixture mixture, Shortcut? shortcut = null) => Source.Pass(mixture, new(Rule.Family.Scatter));

    public override Mixture Cycle(Statistics opening)
    {
        Moments?[] moments = UpdateRule.MomentsOf(opening, Source.TotalWeight);
        return new(Rule.UpdateAll(opening.Mixture, moments).Where((_, j) => moments[j] is not null));
    }
}
