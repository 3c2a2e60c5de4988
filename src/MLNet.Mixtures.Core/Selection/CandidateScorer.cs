using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Scores candidates on one sample, by an estimate of the criterion on all the rows. Every penalty that the search adds
/// to the criterion is here.
/// </summary>
internal sealed class CandidateScorer(SearchSample sample, SearchPlan plan)
{
    /// <summary>
    /// Choosing the best of many places for a spare component gains as much by chance as this many parameters would, and so
    /// many more for each feature. Both are empirical. Without them a million rows in eight clusters get fifty.
    /// </summary>
    private const double ParametersPerComponent = 12,
        ParametersPerFeature = 2;

    /// <summary>A fit to m rows overfits each parameter by a further multiple of d / m. This multiple is empirical too.</summary>
    private const double FewRowsFactor = 4;

    private readonly SelectionCriterion _criterion = plan.Settings.Criterion;
    private readonly int _features = sample.Rows.FeatureCount;
    private readonly double _rows = sample.Rows.TotalWeight;

    /// <summary>
    /// Whether a trial leads by more than half a unit of the criterion on the sample, which is too little to matter.
    /// </summary>
    public bool IsBetter(Trial trial, Trial than) => trial.Score < than.Score - 0.5 * _rows / sample.Observations;

    public Trial Assess(SolverRun run)
    {
        Mixture mixture = run.Mixture.WithoutEmptyComponents(plan.LabelCount);
        double overlap = _criterion == SelectionCriterion.Icl ? sample.MembershipsOf(mixture).Uncertainty : 0;
        return new(run, mixture, Score(run.LogLikelihood - overlap, mixture, run.Solver.Rule));
    }

    /// <summary>
    /// The score of a start by EM's lower bound, from the moments that it was made from. Only differences count.
    /// </summary>
    public double Score(Moments?[] moments, Proposal step) =>
        Score(
            moments.Select((own, j) => own?.ExpectedLogTerm(step.Start[j]) ?? 0).Sum(),
            step.Start,
            plan.Models.Rules.For(step.Family)
        );

    /// <summary>What a mixture's parameters add to its score.</summary>
    public double Charge(Mixture mixture, UpdateRule rule) =>
        2
            * OverfitPenalty(
                rule.ParameterCount(mixture) + mixture.Sum(component => HiddenParameters(rule.Family, component.Weight))
            )
        + 2 * FarCentrePenalty(mixture)
        + Criteria.Charge(_criterion, mixture, rule, _rows);

    /// <summary>The log-likelihood that one more component must gain to pay for itself.</summary>
    public double PriceOfComponent(Trial trial) =>
        PriceOf(trial.Family.OwnParameters + 1, HiddenParameters(trial.Family, 1.0 / trial.Count));

    /// <summary>The log-likelihood that so many more parameters must gain to pay for themselves.</summary>
    public double PriceOf(long parameters, double hidden = 0) =>
        parameters * Criteria.PerParameter(_criterion, _rows) / 2 + OverfitPenalty(parameters + hidden);

    /// <summary>The log-likelihood that so many more parameters gain on the sample by chance alone.</summary>
    public double ChanceGain(long parameters) => parameters / (2 * sample.Coverage);

    public double NestingPenalty(Mixture mixture) => plan.Settings.PrefersDistinctClusters ? Nesting.Penalty(mixture, _rows) : 0;

    /// <summary>The criterion on all the rows, from a bounded likelihood of the sample.</summary>
    private double Score(double logLikelihood, Mixture mixture, UpdateRule rule) =>
        -2 * (logLikelihood - NestingPenalty(mixture)) + Charge(mixture, rule);

    /// <summary>
    /// How far a fit to the sample overstates the likelihood of all the rows: half a unit of the sample's own log-likelihood
    /// for each parameter. It is 0 when the sample is all the rows.
    /// </summary>
    private double OverfitPenalty(double parameters) => (1 / sample.Coverage - 1) * parameters / 2;

    /// <summary>A search overfits more than one fit does, as if each component had so many more parameters.</summary>
    private double HiddenParameters(Family family, double weight) =>
        ParametersPerComponent
        + _features
            * (ParametersPerFeature + FewRowsFactor * family.OwnParameters / (weight * sample.Observations + 2 * _features));

    /// <summary>
    /// BIC takes a centre to lie within about √n deviations of the rest. In heavy tails a lone row lies much further out, and
    /// would pay for a component of its own. Stating such a centre costs what it does under Cauchy's distribution.
    /// </summary>
    private double FarCentrePenalty(Mixture mixture)
    {
        if (mixture[0].Density.Freedom is null)
            return 0;

        Gaussian[] cores = [.. mixture.OrderByFallingWeight().Select(j => mixture[j].Gaussian)];
        double Excess(Gaussian core, int place) =>
            (core.FeatureCount + 1) * Math.Log(1 + cores.Take(place).Min(core.DistanceSquaredTo))
            - core.FeatureCount * Math.Log(_rows);
        return cores.Select((core, place) => place == 0 ? 0 : Math.Max(0, Excess(core, place) / 2)).Sum();
    }
}
