namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// For each raw score, the share of held-out rows that scored at least as high, as a table of a few hundred knots.
/// </summary>
/// <param name="RawScores">Strictly rising.</param>
/// <param name="Tails">Strictly falling from 1.</param>
internal sealed record TailTable(double[] RawScores, double[] Tails)
{
    /// <summary>Knots are this far apart in tail probability, relatively, so the far tail keeps every row.</summary>
    private const double Spacing = 0.01;

    /// <summary>
    /// As the tail is halved, the raw score above the median grows by a factor near 1 for Gaussian rows, and of 4 even
    /// for Cauchy ones. A factor beyond this is no tail of the ordinary rows, but a group of others.
    /// </summary>
    private const double BreakFactor = 9;

    /// <summary>Far more than rounding error, and far less than any difference between rows that matters.</summary>
    private const double TieMargin = 0.01;

    /// <summary>A tie holds more rows than the spacing of knots explains: at least this many, and this share of its tail.</summary>
    private const double FewestTied = 7.5,
        LeastTiedShare = 0.1;

    /// <summary>The last knots are single rows, so this many give the decay to about a quarter.</summary>
    private const int DecayKnots = 20;

    /// <summary>The raw score beyond which rows are anomalous however many there are; +∞ if the tail has no break.</summary>
    public double Ceiling { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// The share of the weight that one row has on average; 1 if that is not known, and then no rows count as tied.
    /// </summary>
    public double RowShare { get; init; } = 1;

    public double ShareBeyondCeiling => Tails.Where((_, knot) => RawScores[knot] > Ceiling).FirstOrDefault();

    /// <summary>
    /// Past the last knot the tail falls by a factor of e over this much raw score, as it did over the last few.
    /// </summary>
    public double Decay
    {
        get
        {
            int from = Math.Max(0, Tails.Length - DecayKnots);
            return from == Tails.Length - 1 ? 1 : (RawScores[^1] - RawScores[from]) / Math.Log(Tails[from] / Tails[^1]);
        }
    }

    /// <summary>Whether numbers from outside make a table.</summary>
    public bool IsSound =>
        Tails is [1, ..]
        && Tails[^1] > 0
        && RawScores.Length == Tails.Length
        && RawScores.All(double.IsFinite)
        && Enumerable.Range(1, Tails.Length - 1).All(i => RawScores[i] > RawScores[i - 1] && Tails[i] < Tails[i - 1])
        && Ceiling >= RawScores[0]
        && RowShare is > 0 and <= 1;

    /// <summary>Both arrays are reordered.</summary>
    public static TailTable Of(double[] scores, double[] weights)
    {
        Array.Sort(scores, weights);
        double total = weights.Sum(),
            above = 0;
        List<(double RawScore, double Tail)> knots = [];
        for (int i = scores.Length - 1; i >= 0; i--)
        {
            above += weights[i];
            if (i > 0 && scores[i - 1] == scores[i])
                continue;

            // A fresh row is equally likely to fall in any of the n + 1 intervals between n sorted ones.
            double tail = i == 0 ? 1 : above / total * scores.Length / (scores.Length + 1);
            if (i == 0 || (tail > 0 && (knots.Count == 0 || tail > knots[^1].Tail * (1 + Spacing))))
                knots.Add((scores[i], tail));
        }

        knots.Reverse();
        return new([.. knots.Select(knot => knot.RawScore)], [.. knots.Select(knot => knot.Tail)])
        {
            RowShare = 1.0 / scores.Length,
        };
    }

    /// <summary>A raw score within the first break in the tail; +∞ if there is none.</summary>
    /// <param name="most">The largest share of the rows that may lie beyond a break.</param>
    /// <param name="few">Below this share chance makes long jumps too, so the factor is asked for twice over.</param>
    public double FindBreak(double most, double few)
    {
        // Measured from one unit below the median, so that tied rows give no ratio of zeros.
        double origin = RawScoreAt(0.5) - 1;
        foreach (var (score, tail) in RawScores.Zip(Tails).Where(knot => knot.Second <= Math.Min(most, 0.25)))
        {
            double before = RawScores[Array.FindLastIndex(Tails, knot => knot >= 2 * tail)] - origin;
            if (score - origin > (tail < few ? BreakFactor * BreakFactor : BreakFactor) * Math.Max(1, before))
                return origin + Math.Sqrt(BreakFactor) * Math.Max(1, before);
        }

        return double.PositiveInfinity;
    }

    public double TailAt(double score)
    {
        int above = Array.BinarySearch(RawScores, score);
        if (above >= 0)
            return Tails[above];

        above = ~above;
        return above == 0 ? 1
            : above == Tails.Length ? Tails[^1] * Math.Exp((RawScores[^1] - score) / Decay)
            : double.Lerp(
                Tails[above - 1],
                Tails[above],
                (score - RawScores[above - 1]) / (RawScores[above] - RawScores[above - 1])
            );
    }

    /// <summary>−log of the tail, which goes on rising where that has run out of range.</summary>
    public double NegativeLogTailAt(double score, double? decay = null) =>
        score > RawScores[^1] ? (score - RawScores[^1]) / (decay ?? Decay) - Math.Log(Tails[^1]) : -Math.Log(ShareAbove(score));

    /// <summary>
    /// The raw score that about this share of the rows exceed. Tied rows fall on whichever side comes nearer to it.
    /// </summary>
    public double CutAt(double share)
    {
        int knot = Array.FindLastIndex(Tails, tail => tail > share);
        if (!IsTie(knot))
            return RawScoreAt(share);

        knot -= knot > 0 && Tails[knot] - share < share - TailAfter(knot) ? 1 : 0;
        return knot == Tails.Length - 1 ? RawScores[knot] + TieMargin : (RawScores[knot] + RawScores[knot + 1]) / 2;
    }

    /// <summary>As <see cref="TailAt"/>, but it drops at once beyond a tie, as the share that a threshold flags does.</summary>
    public double ShareAbove(double score) =>
        ~Array.BinarySearch(RawScores, score) - 1 is >= 0 and int below && IsTie(below) ? TailAfter(below) : TailAt(score);

    /// <summary>The inverse of <see cref="TailAt"/>, for a tail below 1.</summary>
    public double RawScoreAt(double tail)
    {
        int above = Array.FindIndex(Tails, knot => knot <= tail);
        return above < 0
            ? RawScores[^1] + Decay * Math.Log(Tails[^1] / tail)
            : double.Lerp(RawScores[above - 1], RawScores[above], (tail - Tails[above - 1]) / (Tails[above] - Tails[above - 1]));
    }

    private double TailAfter(int knot) => Tails.ElementAtOrDefault(knot + 1);

    private bool IsTie(int knot) => Tails[knot] - TailAfter(knot) > Math.Max(FewestTied * RowShare, LeastTiedShare * Tails[knot]);
}
