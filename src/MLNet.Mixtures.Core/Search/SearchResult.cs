namespace MLNet.Mixtures;

/// <summary>Where the final run starts, and the candidates that it was chosen from, the winner first.</summary>
internal sealed record SearchResult(Mixture Mixture, CovarianceStructure Structure, Trial[] Trials)
{
    /// <summary>The candidates for the report, with the winner's figures replaced by those of the final run.</summary>
    /// <param name="final">The log-likelihood that the final run reached.</param>
    /// <param name="offset">What redundant features add to every log-likelihood.</param>
    /// <param name="totalWeight">The n of BIC.</param>
    public MixtureCandidate[] Candidates(double final, double offset, double totalWeight) =>
        [
            .. Trials.Select(
                (trial, rank) =>
                {
                    double logLikelihood =
                        offset + (rank == 0 ? final : trial.LogLikelihood * totalWeight / trial.Run.Solver.Source.TotalWeight);
                    return new MixtureCandidate
                    {
                        NumberOfClusters = trial.Count,
                        Covariance = trial.Structure.Type,
                        LogLikelihood = logLikelihood,
                        Bic = Criteria.Bic(
                            logLikelihood,
                            trial.Run.Solver.Rule.ParameterCount(trial.Count, Mixture.FeatureCount),
                            totalWeight
                        ),
                        Score = trial.Score,
                        IsDegenerate = trial.IsDegenerate,
                    };
                }
            ),
        ];
}
