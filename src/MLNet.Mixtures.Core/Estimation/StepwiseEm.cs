using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// Learns from one more batch. The parameters, times the weight that they stand for, are the sufficient statistics of
/// all earlier rows; each cycle adds the batch's statistics to those and makes the usual M-step.
/// </summary>
internal static class StepwiseEm
{
    /// <summary>
    /// Most of the weight is usually in the past, which does not move, so an update settles within a few of these.
    /// </summary>
    private const int MaximumCycles = 100;

    /// <summary>In mean log-likelihood, as for a fit with the default options.</summary>
    private const double Tolerance = 1e-6;

    /// <param name="mixture">The parameters so far.</param>
    /// <param name="remembered">How many rows they count for.</param>
    /// <param name="batch">The new rows, which the trace is of.</param>
    /// <param name="rule">The M-step.</param>
    public static RunResult Run(Mixture mixture, double remembered, ITrainingRows batch, UpdateRule rule)
    {
        double total = remembered + batch.TotalWeight;
        Moments?[] past =
        [
            .. mixture.Select(component =>
                component.Weight * remembered > 0
                    ? rule.Estimator.MomentsOf(component.Density, component.Weight * remembered)
                    : null
            ),
        ];

        var request = new PassRequest(rule.Family.Scatter);
        Statistics statistics = batch.Pass(mixture.WithRoomFor(batch.Summary.LabelRows), request);
        List<double> trace = [statistics.LogLikelihood];
        bool converged = false;
        while (!converged && trace.Count <= MaximumCycles)
        {
            Moments?[] all =
            [
                .. UpdateRule
                    .MomentsOf(statistics, total)
                    .Zip(past, (now, before) => now is null ? before : before?.Merge(now) ?? now),
            ];
            statistics = batch.Pass(rule.UpdateAll(statistics.Mixture, all), request);
            converged = Math.Abs(statistics.LogLikelihood - trace[^1]) <= Tolerance * total;
            trace.Add(statistics.LogLikelihood);
        }

        return new(rule, statistics.Mixture, trace, converged);
    }
}
