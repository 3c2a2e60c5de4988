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
internal sealed record DetectorContent(string[] Summary, Calibration Calibration, List<double> Scores, OddRow[] Oddest)
    : PageContent
{
    /// <summary>About as many as a reader will look through.</summary>
    private const int MostRows = 20;

    /// <param name="detector">The detector.</param>
    /// <param name="rows">Each raw row, with what gives a feature's text. Both need last only until the next.</param>
    public static DetectorContent Of(Detector detector, IEnumerable<(double[] Raw, Func<int, string?> TextOf)> rows)
    {
        List<double> scores = [];
        var oddest = new PriorityQueue<(int Position, double[] Raw, string?[] Texts), (double Score, int Earliness)>();
        foreach (var (raw, textOf) in rows)
        {
            var (position, score) = (scores.Count, detector.Score(raw));
            scores.Add(score);
            if (oddest.Count == MostRows && oddest.TryPeek(out _, out var least) && score <= least.Score)
                continue;

            oddest.Enqueue((position, [.. raw], [.. raw.Select((_, f) => textOf(f))]), (score, -position));
            if (oddest.Count > MostRows)
                oddest.Dequeue();
        }

        IEnumerable<OddRow> explained =
            from item in oddest.UnorderedItems
            orderby item.Priority descending
            let row = item.Element
            let reasons = detector.Reasons(row.Raw, AnomalyReason.MostShown, f => row.Texts[f])
            select new OddRow(row.Position, item.Priority.Score, detector.TailProbability(row.Raw), reasons);
        return scores is []
            ? throw new ArgumentException("There are no rows to report on.")
            : new(detector.Summary, detector.Calibration, scores, [.. explained]);
    }
}
