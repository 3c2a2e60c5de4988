namespace MLNet.Mixtures;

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
