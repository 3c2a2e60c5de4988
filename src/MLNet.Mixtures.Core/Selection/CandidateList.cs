namespace MLNet.Mixtures.Selection;

/// <summary>The best candidate of each size and family over all the samples searched, the winner first.</summary>
internal sealed class CandidateList
{
    private readonly Candidate[] _entries;

    private CandidateList(IEnumerable<Candidate> entries) =>
        _entries = [.. entries.DistinctBy(entry => (entry.Count, entry.Family))];

    public IReadOnlyList<Candidate> Entries => _entries;

    public static CandidateList Empty { get; } = new([]);

    /// <summary>The winner of one sample, and the other trials there that the options allow.</summary>
    public static CandidateList Of(Trial winner, SearchState state, SearchPlan plan) =>
        new(
            state
                .Log.Candidates.Where(other =>
                    plan.Models.Allows(other.Family) && (plan.ChoosesSize || other.Count == winner.Count)
                )
                .Prepend(Candidate.Of(winner, state.Noisy))
        );

    /// <summary>
    /// The list as a larger sample would have it, where its winner has been fitted again. Samples differ far more in
    /// their level than in how they rank candidates, so every entry moves as the winner did.
    /// </summary>
    public CandidateList CarriedTo(Trial winner, SearchState state)
    {
        double likelihood = Candidate.Of(winner, state.Noisy).MeanLogLikelihood - _entries[0].MeanLogLikelihood,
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

    public CandidateList Select(Func<Candidate, Candidate> change) => new(_entries.Select(change));

    /// <summary>These candidates, with those of earlier samples that were not tried again.</summary>
    public CandidateList Over(CandidateList earlier) =>
        new([
            _entries[0],
            .. new CandidateList([.. _entries, .. earlier._entries])._entries.Skip(1).OrderBy(entry => entry.Score),
        ]);
}
