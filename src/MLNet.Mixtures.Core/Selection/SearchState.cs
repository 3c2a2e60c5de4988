using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>One sample, and the tools that a search works on it with.</summary>
internal sealed class SearchState
{
    public SearchState(SearchSample sample, SearchPlan plan)
    {
        (Sample, Plan) = (sample, plan);
        (Scorer, Log) = (new(sample, plan), new(sample.Noisy));
        Racer = new(sample, plan, Scorer, Meter, Log);
        Proposer = new(this);
    }

    public SearchSample Sample { get; }

    public SearchPlan Plan { get; }

    public WorkMeter Meter { get; } = new();

    public CandidateScorer Scorer { get; }

    public TrialLog Log { get; }

    public Racer Racer { get; }

    public Proposer Proposer { get; }

    public NoisyRows Noisy => Sample.Noisy;

    public RowStore Rows => Sample.Rows;

    public UpdateRule Rule(Family family) => Plan.Models.Rules.For(family);

    /// <summary>A fresh state on the same sample.</summary>
    public SearchState WithRounding(SquareMatrix rounding) =>
        new(Sample with { Noisy = new(Rows, Noisy.Noise with { Rounding = rounding }) }, Plan);
}
