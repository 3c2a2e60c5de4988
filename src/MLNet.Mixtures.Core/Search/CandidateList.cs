namespace MLNet.Mixtures;

/// <summary>The best candidate of each size and structure over all the samples searched, the winner first.</summary>
internal sealed class CandidateList
{
    private readonly Candidate[] _entries;

    private CandidateList(IEnumerable<Candidate> entries) =>
        _entries = [.. entries.DistinctBy(entry => (entry.Count, entry.Type))];

    public static CandidateList Empty { get; } = new([]);

    /// <summary>The winner of one sample, and the other trials there that the options allow.</summary>
    public static CandidateList Of(Trial winner, Workbench bench, SearchPlan plan) =>
        new(
            bench
                .Candidates.Where(other =>
                    plan.Structures.Contains(CovarianceStructure.Of(other.Type))
                    && (plan.ChoosesSize || other.Count == winner.Count)
                )
                .Prepend(Candidate.Of(winner, bench.Blurred))
        );

    /// <summary>
    /// The list as a larger sample would have it, where its winner has been fitted again. Samples differ far more in
    /// their level than in how they rank candidates, so every entry moves as the winner did.
    /// </summary>
    public CandidateList CarriedTo(Trial winner, Workbench bench)
    {
        double likelihood = Candidate.Of(winner, bench.Blurred).MeanLogLikelihood - _entries[0].MeanLogLikelihood,
            score = winner.Score - _entries[0].Score;
        return new(
            _entries.Select(entry =>
                entry with
                {
                    MeanLogLikelihood = entry.MeanLogLikelihood + likelihood,
                    Score = entry.Score + score,
                }
            )
        );
    }

    /// <summary>These candidates, with those of earlier samples that were not tried again.</summary>
    public CandidateList Over(CandidateList earlier) =>
        new([
            _entries[0],
            .. new CandidateList([.. _entries, .. earlier._entries])._entries.Skip(1).OrderBy(entry => entry.Score),
        ]);

    /// <summary>The candidates for the report, with the winner's figures replaced by those of the final run.</summary>
    /// <param name="final">The log-likelihood that the final run reached.</param>
    /// <param name="offset">What redundant features add to every log-likelihood.</param>
    /// <param name="totalWeight">The n of BIC.</param>
    public IEnumerable<MixtureCandidate> ForReport(double final, double offset, double totalWeight) =>
        from ranked in _entries.Index()
        let entry = ranked.Item
        let logLikelihood = offset + (ranked.Index == 0 ? final : entry.MeanLogLikelihood * totalWeight)
        select new MixtureCandidate
        {
            NumberOfClusters = entry.Count,
            Covariance = entry.Type,
            LogLikelihood = logLikelihood,
            Bic = Criteria.Bic(logLikelihood, entry.Parameters, totalWeight),
            Score = entry.Score,
            IsDegenerate = entry.IsDegenerate,
        };
}
