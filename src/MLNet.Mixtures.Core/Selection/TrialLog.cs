using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>The figures of the best trial of each size and family on one sample. The trials are too large to keep.</summary>
internal sealed class TrialLog(NoisyRows rows)
{
    private readonly Dictionary<(int Count, Family Family), Candidate> _best = [];

    public IEnumerable<Candidate> Candidates => _best.Values.OrderBy(best => (best.Score, best.Count, best.Family.Rank));

    public bool IsLedBy(Trial trial) => _best.Values.All(best => best.Score >= trial.Score);

    public void Record(Trial trial)
    {
        var key = (trial.Count, trial.Family);
        if (!_best.TryGetValue(key, out var best) || trial.Score < best.Score)
            _best[key] = Candidate.Of(trial, rows);
    }
}
