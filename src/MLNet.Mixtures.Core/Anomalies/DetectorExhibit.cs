using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Anomalies;

/// <summary>One of the rows that score highest.</summary>
/// <param name="Position">Among the rows given, from 0.</param>
/// <param name="Score">Its score.</param>
/// <param name="Tail">Its tail probability.</param>
/// <param name="Reasons">Its leading reasons.</param>
internal sealed record OddRow(int Position, double Score, double Tail, AnomalyReason[] Reasons);

/// <summary>A detector, with what it makes of some rows.</summary>
/// <param name="Summary">Lines about the detector.</param>
/// <param name="Calibration">Its calibration.</param>
/// <param name="Scores">That of every row.</param>
/// <param name="Oddest">The oddest first.</param>
internal sealed record DetectorExhibit(string[] Summary, Calibration Calibration, List<double> Scores, OddRow[] Oddest)
    : PageContent
{
    private const int MostRows = 20,
        MostReasons = 3;

    /// <param name="summary">Lines about the detector.</param>
    /// <param name="calibration">Its calibration.</param>
    /// <param name="scorer">Its scorer.</param>
    /// <param name="rows">Each step fills the scorer's row, and gives what shows a feature's cell as the user wrote it.</param>
    public static DetectorExhibit Of(
        string[] summary,
        Calibration calibration,
        IAnomalyScores scorer,
        IEnumerable<Func<int, object>> rows
    )
    {
        List<double> scores = [];
        var oddest = new PriorityQueue<(int Position, double[] Raw, object[] Cells), (double Score, int Earliness)>();
        foreach (Func<int, object> seen in rows)
        {
            scorer.Score();
            var (position, score) = (scores.Count, calibration.ScoreOf(scorer.RawScore));
            scores.Add(score);
            if (oddest.Count == MostRows && oddest.TryPeek(out _, out var least) && score <= least.Score)
                continue;

            oddest.Enqueue((position, [.. scorer.Row], [.. scorer.Row.Select((_, f) => seen(f))]), (score, -position));
            if (oddest.Count > MostRows)
                oddest.Dequeue();
        }

        OddRow Explained((int Position, double[] Raw, object[] Cells) row)
        {
            row.Raw.CopyTo(scorer.Row, 0);
            scorer.Score();
            return new(
                row.Position,
                scores[row.Position],
                calibration.Tails.TailAt(scorer.RawScore),
                scorer.Reasons(MostReasons, f => row.Cells[f])
            );
        }

        return scores is []
            ? throw new ArgumentException("There are no rows to report on.")
            : new(
                [.. summary, calibration.ThresholdLine],
                calibration,
                scores,
                [.. oddest.UnorderedItems.OrderByDescending(item => item.Priority).Select(item => Explained(item.Element))]
            );
    }
}
