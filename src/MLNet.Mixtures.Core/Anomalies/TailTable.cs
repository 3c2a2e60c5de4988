namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// For each surprise, the share of held-out rows that were at least as surprising, as a table of a few hundred knots.
/// </summary>
/// <param name="Surprises">Strictly rising.</param>
/// <param name="Tails">Strictly falling from 1.</param>
internal sealed record TailTable(double[] Surprises, double[] Tails)
{
    /// <summary>Knots are this far apart in tail probability, relatively, so the far tail keeps every row.</summary>
    private const double Spacing = 0.01;

    /// <summary>
    /// As the tail is halved, the surprise above the median grows by a factor near 1 for Gaussian rows, and of 4 even
    /// for Cauchy ones. A factor beyond this is no tail of the ordinary rows, but a group of others.
    /// </summary>
    private const double BreakFactor = 9;

    /// <summary>The surprise beyond which rows are anomalous however many there are; +∞ if the tail has no break.</summary>
    public double Ceiling { get; init; } = double.PositiveInfinity;

    public double ShareBeyondCeiling => Tails.Where((_, knot) => Surprises[knot] > Ceiling).FirstOrDefault();

    /// <summary>
    /// Past the last knot the tail falls by a factor of e over this much surprise, as it did over the last few.
    /// </summary>
    public double Decay
    {
        get
        {
            int from = Math.Max(0, Tails.Length - 20);
            return from == Tails.Length - 1 ? 1 : (Surprises[^1] - Surprises[from]) / Math.Log(Tails[from] / Tails[^1]);
        }
    }

    /// <summary>Both arrays are reordered.</summary>
    public static TailTable Of(double[] surprises, double[] weights)
    {
        Array.Sort(surprises, weights);
        double total = weights.Sum(),
            above = 0;
        List<(double Surprise, double Tail)> knots = [];
        for (int i = surprises.Length - 1; i >= 0; i--)
        {
            above += weights[i];
            if (i > 0 && surprises[i - 1] == surprises[i])
                continue;

            // A fresh row is equally likely to fall in any of the n + 1 gaps between n sorted ones.
            double tail = i == 0 ? 1 : above / total * surprises.Length / (surprises.Length + 1);
            if (i == 0 || (tail > 0 && (knots.Count == 0 || tail > knots[^1].Tail * (1 + Spacing))))
                knots.Add((surprises[i], tail));
        }

        knots.Reverse();
        return new([.. knots.Select(knot => knot.Surprise)], [.. knots.Select(knot => knot.Tail)]);
    }

    /// <summary>A surprise within the first break in the tail; +∞ if there is none.</summary>
    /// <param name="most">The largest share of the rows that may lie beyond a break.</param>
    /// <param name="few">Below this share chance makes long jumps too, so the factor is asked for twice over.</param>
    public double FindBreak(double most, double few)
    {
        // Measured from one unit below the median, so that tied rows give no ratio of zeros.
        double origin = SurpriseAt(0.5) - 1;
        foreach (var (surprise, tail) in Surprises.Zip(Tails).Where(knot => knot.Second <= Math.Min(most, 0.25)))
        {
            double before = Surprises[Array.FindLastIndex(Tails, knot => knot >= 2 * tail)] - origin;
            if (surprise - origin > (tail < few ? BreakFactor * BreakFactor : BreakFactor) * Math.Max(1, before))
                return origin + Math.Sqrt(BreakFactor) * Math.Max(1, before);
        }

        return double.PositiveInfinity;
    }

    public double TailAt(double surprise)
    {
        int above = Array.BinarySearch(Surprises, surprise);
        if (above >= 0)
            return Tails[above];

        above = ~above;
        return above == 0 ? 1
            : above == Tails.Length ? Tails[^1] * Math.Exp((Surprises[^1] - surprise) / Decay)
            : double.Lerp(
                Tails[above - 1],
                Tails[above],
                (surprise - Surprises[above - 1]) / (Surprises[above] - Surprises[above - 1])
            );
    }

    /// <summary>The inverse of <see cref="TailAt"/>, for a tail below 1.</summary>
    public double SurpriseAt(double tail)
    {
        int above = Array.FindIndex(Tails, knot => knot <= tail);
        return above < 0
            ? Surprises[^1] + Decay * Math.Log(Tails[^1] / tail)
            : double.Lerp(Surprises[above - 1], Surprises[above], (tail - Tails[above - 1]) / (Tails[above] - Tails[above - 1]));
    }
}
