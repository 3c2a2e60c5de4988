using MLNet.Mixtures.Common;
using MLNet.Mixtures.Selection;
using static System.FormattableString;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>What a report's candidates say of its choice: what they were ranked by, and how close it was.</summary>
internal sealed class Ranking(MixtureReport report)
{
    /// <summary>Kass and Raftery take a smaller difference in BIC for less than strong evidence.</summary>
    private const double Strong = 6;

    /// <summary>
    /// A spare component costs nearly its whole price in the score, since chance repays little of it. Among many parameters
    /// one that comes within this share of paying has found something, and which side it falls on is a matter of chance.
    /// </summary>
    private const double NearlyPaid = 1.0 / 3;

    private readonly IReadOnlyList<MixtureCandidate> _candidates = report.Candidates;

    /// <summary>As in "BIC".</summary>
    public string CriterionName =>
        report.Criterion == SelectionCriterion.MinimumMessageLength
            ? "message length"
            : report.Criterion.ToString().ToUpperInvariant();

    /// <summary>What the candidates count.</summary>
    public string Unit => report.NumberOfComponents > report.NumberOfClusters ? "component" : "cluster";

    public string Method =>
        $"The score is {CriterionName} adjusted so that a cluster gains nothing by resting on repeated values or a few rows. Lower is better.";

    /// <summary>The best candidate of each other size that came close.</summary>
    public IEnumerable<MixtureCandidate> Close()
    {
        if (_candidates is not [var winner, ..])
            return [];

        double margin = Math.Max(Strong, NearlyPaid * PriceOfComponent(winner));
        return _candidates
            .DistinctBy(candidate => candidate.NumberOfClusters)
            .Skip(1)
            .Where(candidate => candidate.Score - winner.Score < margin);
    }

    /// <summary>A sentence if another size came close.</summary>
    public IEnumerable<string> AboutSize()
    {
        if (report.CloseCandidates.Select(candidate => candidate.NumberOfClusters).Order().ToArray() is [_, ..] sizes)
        {
            yield return $"Nearly as good: {Text.Either(sizes)} {Unit}{(sizes is [1] ? "" : "s")}. "
                + "Another seed or other rows may choose differently; Bootstrap tells how often.";
        }
    }

    /// <summary>A sentence for each figure among the candidates that seems to contradict the choice.</summary>
    public IEnumerable<string> AboutOrder()
    {
        MixtureCandidate winner = _candidates[0];
        if (_candidates.Any(candidate => candidate.Score < winner.Score - 1))
            yield return "The first was preferred to a lower score, because its clusters are more clearly apart or the lead was within chance.";
        if (
            report.Criterion == SelectionCriterion.Bic
            && _candidates.MinBy(candidate => candidate.Bic) is { } lowest
            && lowest.Bic < winner.Bic - 1
        )
        {
            yield return Invariant(
                $"K = {lowest.NumberOfClusters}, {lowest.Description} has the lowest plain BIC, {lowest.Bic:F2}, but "
            ) + (lowest.IsDegenerate ? "a cluster with next to no spread flatters it." : "not the lowest score.");
        }
    }

    /// <summary>From the nearest candidate of another size in the same family, whose BIC shows its parameters; 0 if there is none.</summary>
    private double PriceOfComponent(MixtureCandidate winner)
    {
        static double Charge(MixtureCandidate candidate) => candidate.Bic + 2 * candidate.LogLikelihood;
        int Gap(MixtureCandidate other) => Math.Abs(other.NumberOfClusters - winner.NumberOfClusters);
        return
            report.TotalWeight > 1
            && _candidates.Where(other => other.Structure == winner.Structure && Gap(other) > 0).MinBy(Gap) is { } next
            ? Math.Abs(Charge(next) - Charge(winner))
                / Gap(next)
                / Math.Log(report.TotalWeight)
                * Criteria.PerParameter(report.Criterion, report.TotalWeight)
            : 0;
    }
}
