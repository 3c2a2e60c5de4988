using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>Where a search stands.</summary>
/// <param name="State">The last sample searched.</param>
/// <param name="Best">The winner there.</param>
/// <param name="Earlier">The candidates of the samples before it.</param>
internal sealed record SearchOutcome(SearchState State, Trial Best, CandidateList Earlier)
{
    /// <summary>A calibrated fit gives the true component a probability below this for fewer than this share of rows.</summary>
    public const double Unlikely = 0.005;

    /// <inheritdoc cref="SearchResult.RivalFeatures"/>
    public int[] RivalFeatures { get; init; } = [];

    public CandidateList Candidates(SearchPlan plan) => CandidateList.Of(Best, State, plan).Over(Earlier);

    /// <summary>
    /// Starts often reach the same fit in different orders, and rounding then picks the winner. SAGE and CEMM depend on
    /// the order, so it is settled here unless labels give it.
    /// </summary>
    public SearchResult ToResult(SearchPlan plan) =>
        new(plan.HasLabels ? Best.Mixture : Best.Mixture.ByFallingWeight(), Best.Family)
        {
            Candidates = Candidates(plan),
            Rounding = State.Noisy.Noise.Rounding,
            RivalFeatures = RivalFeatures,
        };

    /// <summary>The share of the rows that the winner puts in company where another mixture is sure they do not belong.</summary>
    public double ShareMovedFrom(Mixture other)
    {
        List<RowChoice>[] owned = State.Sample.MembershipsOf(Best.Mixture).RowsByOwner();
        return owned.Where(rows => rows.Count > 0).Sum(rows => WeightOfStrays(State.Rows.Select(rows), other))
            / State.Rows.TotalWeight;
    }

    /// <summary>The weight of the rows that are unlikely to be of the component that most of them belong to.</summary>
    private static double WeightOfStrays(RowStore rows, Mixture mixture)
    {
        Statistics statistics = rows.Pass(mixture, new PassRequest(ScatterKind.None));
        int main = Enumerable.Range(0, mixture.Count).MaxBy(statistics.Support);
        double[] logPeakTerms = mixture.LogPeakTerms();
        return rows.PerRow(
                (evaluator, result) =>
                {
                    evaluator.Expect(mixture, logPeakTerms);
                    for (int i = 0; i < result.Length; i++)
                        result[i] = evaluator.Terms(main)[i] < Unlikely * evaluator.Sums[i] ? evaluator.Tile.Weights[i] : 0;
                }
            )
            .Sum();
    }
}
