using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>Scores candidates on one sample, by an estimate of the criterion on all the rows.</summary>
internal sealed class CandidateScorer(SearchSample sample, SearchPlan plan)
{
    /// <summary>
    /// Choosing the best of many places for a spare component finds as much by chance as this many parameters would,
    /// and so many more for each feature. Both are empirical. They count only on samples of larger data.
    /// </summary>
    private const double ParametersPerComponent = 12,
        ParametersPerFeature = 2;

    /// <summary>A fit to m rows overfits each parameter by a further multiple of d / m. This multiple is empirical too.</summary>
    private const double FewRowsFactor = 4;

    private readonly SelectionCriterion _criterion = plan.Settings.Criterion;
    private readonly int _features = sample.Rows.FeatureCount;
    private readonly double _rows = sample.Rows.TotalWeight;

    /// <summary>Whether a trial leads by more than half a unit of the criterion on the sample, which is too little to matter.</summary>
    public bool IsBetter(Trial trial, Trial than) => trial.Score < than.Score - 0.5 * _rows / sample.Observations;

    public Trial Assess(SolverRun run)
    {
        Mixture mixture = run.Mixture.WithoutEmptyComponents(plan.LabelCount);
        double overlap = _criterion == SelectionCriterion.Icl ? sample.MembershipsOf(mixture).Uncertainty : 0;
        return new(run, mixture, Score(run.LogLikelihood - overlap, mixture, run.Solver.Rule));
    }

    /// <summary>The criterion on all the rows, from a bounded likelihood of the sample.</summary>
    public double Score(double logLikelihood, Mixture mixture, UpdateRule rule) =>
        -2 * (logLikelihood - NestingPenalty(mixture)) + Charge(mixture, rule);

    /// <summary>The score of a start by EM's lower bound, from the moments that it was made from. Only differences count.</summary>
    public double Score(Moments?[] moments, Proposal step) =>
        Score(
            moments.Select((own, j) => own?.ExpectedLogTerm(step.Start[j]) ?? 0).Sum(),
            step.Start,
            plan.Models.Rules.For(step.Family)
        );

    /// <summary>What a mixture's parameters add to its score.</summary>
    public double Charge(Mixture mixture, UpdateRule rule) =>
        2
            * SamplingPenalty(
                rule.ParameterCount(mixture) + mixture.Sum(component => SelectionPenalty(rule.Family, component.Weight))
            )
        + 2 * plan.Models.CostOfCentres(mixture, _rows)
        + Criteria.Charge(_criterion, mixture, rule, _rows);

    /// <summary>The log-likelihood that one more component must gain to pay for itself.</summary>
    public double PriceOfComponent(Trial trial)
    {
        double parameters = trial.Family.OwnParameters + 1;
        return parameters * Criteria.PerParameter(_criterion, _rows) / 2
            + SamplingPenalty(parameters + SelectionPenalty(trial.Family, 1.0 / trial.Count));
    }

    /// <summary>The log-likelihood that so many more parameters must gain to pay for themselves.</summary>
    public double PriceOf(long parameters) =>
        parameters * Criteria.PerParameter(_criterion, _rows) / 2 + SamplingPenalty(parameters);

    /// <summary>The support that minimum message length takes from each component: half a row for each parameter.</summary>
    public double SupportPenalty(Family family) => ChanceGain(family.OwnParameters);

    /// <summary>The log-likelihood that so many more parameters gain on the sample by chance alone.</summary>
    public double ChanceGain(long parameters) => parameters / (2 * sample.Coverage);

    public double NestingPenalty(Mixture mixture) => plan.Settings.PrefersDistinctClusters ? Nesting.Penalty(mixture, _rows) : 0;

    /// <summary>
    /// How far a fit to the sample overstates the likelihood of all the rows: half a unit of the sample's own
    /// log-likelihood for each parameter.
    /// </summary>
    private double SamplingPenalty(double parameters) => (1 / sample.Coverage - 1) * parameters / 2;

    /// <summary>A search finds luck where there is any, so a component counts for more parameters than it has.</summary>
    private double SelectionPenalty(Family family, double weight) =>
        ParametersPerComponent
        + _features
            * (ParametersPerFeature + FewRowsFactor * family.OwnParameters / (weight * sample.Observations + 2 * _features));
}
