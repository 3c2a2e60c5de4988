using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>A training set with the measures of it that every M-step needs.</summary>
/// <param name="Coding">What encoded the rows.</param>
/// <param name="Layout">Their features.</param>
/// <param name="Rows">The rows.</param>
/// <param name="Scales">Those of the joint features.</param>
/// <param name="LogFactor">See <see cref="TrainingSet.LogFactor"/>.</param>
internal sealed record MeasuredRows(
    TableCoding Coding,
    BlockLayout Layout,
    ITrainingRows Rows,
    FeatureScales Scales,
    double LogFactor
)
{
    /// <summary>The independent features of all the rows together.</summary>
    public IndependentParameters Overall { get; private init; } = IndependentParameters.None;

    /// <summary>The log-likelihood of those features under <see cref="Overall"/>.</summary>
    public double IndependentLikelihood { get; private init; }

    public static MeasuredRows Of(TrainingSet set, FeatureScales scales)
    {
        var rows = new MeasuredRows(set.Coding, set.Layout, set.Rows, scales, set.LogFactor);
        if (!set.Layout.HasIndependent)
            return rows;

        Density blank = Density.Of(set.Layout.JointCount > 0 ? scales.Overall() : null, IndependentParameters.Blank(set.Layout));
        Moments all = set.Rows.WithoutLabels().Pass(Mixture.Of(blank), new(ScatterKind.Diagonal)).MomentsOf(0);
        var overall = IndependentParameters.Estimate(set.Layout, all.Sums, all.Support);
        return rows with { Overall = overall, IndependentLikelihood = overall.LogLikelihood(all.Sums) };
    }

    public UpdateRules Rules(VarianceFloor floor, ConjugatePrior? prior) =>
        new UpdateRules(floor) { GaussianPrior = FitPrior.Of(prior, Rows, Scales) }.With(Overall, Rows.RowWeight);

    /// <summary>The same rows with only their joint features.</summary>
    public MeasuredRows JointAlone() =>
        new(Coding, new(Layout.JointCount), Rows.Project([.. Enumerable.Range(0, Layout.JointCount)]), Scales, LogFactor);
}
