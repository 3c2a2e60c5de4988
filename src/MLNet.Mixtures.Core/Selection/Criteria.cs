using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>The selection criteria, all on the scale of −2 × log-likelihood, so that lower is better.</summary>
internal static class Criteria
{
    public static double Bic(double logLikelihood, long parameters, double rows) =>
        -2 * logLikelihood + parameters * Math.Log(rows);

    /// <summary>
    /// What a criterion charges for a mixture's parameters. ICL's charge for overlap depends on the rows and is not
    /// included.
    /// </summary>
    public static double Charge(SelectionCriterion criterion, Mixture mixture, UpdateRule rule, double rows)
    {
        long parameters = rule.ParameterCount(mixture);
        if (criterion != SelectionCriterion.MinimumMessageLength)
            return parameters * PerParameter(criterion, rows);

        // Figueiredo and Jain: what belongs to one component need only be stated as precisely as its own rows allow.
        double own = rule.Family.OwnParameters,
            shared = parameters + 1 - mixture.Count * (own + 1);
        return mixture.Sum(component => own * Math.Max(0, Math.Log(rows * component.Weight / 12)))
            + (mixture.Count + shared) * Math.Max(0, Math.Log(rows / 12))
            + parameters
            + 1;
    }

    /// <summary>A parameter never comes free, even where the weights sum to less than one row.</summary>
    public static double PerParameter(SelectionCriterion criterion, double rows) =>
        criterion == SelectionCriterion.Aic ? 2 : Math.Max(Math.Log(rows), 0.5);
}
