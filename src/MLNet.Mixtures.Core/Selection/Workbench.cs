using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>One sample, and the tools that a search works on it with.</summary>
internal sealed class Workbench
{
    public Workbench(SearchSample sample, SearchPlan plan)
    {
        (Sample, Plan) = (sample, plan);
        (Judge, Log) = (new(sample, plan), new(sample.Blurred));
        Racer = new(sample, plan, Judge, Meter, Log);
        Proposer = new(this);
    }

    public SearchSample Sample { get; }

    public SearchPlan Plan { get; }

    public WorkMeter Meter { get; } = new();

    public Judge Judge { get; }

    public TrialLog Log { get; }

    public Racer Racer { get; }

    public Proposer Proposer { get; }

    public BlurredRows Blurred => Sample.Blurred;

    public RowStore Rows => Sample.Rows;

    public UpdateRule Rule(Family family) => Plan.Models.Rules.For(family);

    /// <summary>A fresh bench on the same sample.</summary>
    public Workbench WithRounding(SquareMatrix rounding) =>
        new(Sample with { Blurred = new(Rows, Blurred.Blur with { Rounding = rounding }) }, Plan);
}
