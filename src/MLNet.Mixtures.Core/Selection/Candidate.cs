using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>What the report says of a trial.</summary>
/// <param name="Count">The number of components.</param>
/// <param name="Family">What they are.</param>
/// <param name="Parameters">The number that were estimated.</param>
/// <param name="MeanLogLikelihood">The textbook one, for each unit of weight.</param>
/// <param name="Score">What it was compared by.</param>
/// <param name="IsDegenerate">Whether the added noise, and not the rows, gives some component its spread.</param>
internal sealed record Candidate(
    int Count,
    Family Family,
    long Parameters,
    double MeanLogLikelihood,
    double Score,
    bool IsDegenerate
)
{
    public static Candidate Of(Trial trial, NoisyRows rows) =>
        new(
            trial.Count,
            trial.Family,
            trial.Run.Solver.Rule.ParameterCount(trial.Mixture),
            rows.TextbookLikelihood(trial.Mixture, trial.LogLikelihood, trial.Shortcut) / rows.TotalWeight,
            trial.Score,
            trial.Mixture.Any(rows.Dominates)
        );
}
