namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// Something for each of the five views that a table's detector takes of a row. The last has the voids of single features
/// alone: among many combinations, a few ordinary rows in a hundred lie in a void, and those would hide a new level.
/// </summary>
internal readonly record struct Views<T>(T Coarse, T Fine, T Sharp, T EmptyCells, T Levels);

/// <summary>All that a table's detector judges a row by.</summary>
/// <param name="Coarse">Mixtures of trimmed rows, which find what is far even if the training rows have much of it.</param>
/// <param name="Fine">Mixtures that follow the rows closely, and find what falls between them.</param>
/// <param name="Sharp">Mixtures of a few well-measured components, which find one number that the rest of its row belies.</param>
/// <param name="EmptyCells">Levels, and combinations of values, that do not occur.</param>
internal sealed record Ensemble(Member[] Coarse, Member[] Fine, Member[] Sharp, EmptyCells EmptyCells)
{
    /// <summary>On clean rows the fine view is the better, so the coarse one gets little over half as many of the alarms.</summary>
    private const double CoarseHandicap = 0.55;

    /// <summary>That of one row in a hundred.</summary>
    public const double Rare = 4.6;

    /// <summary>The surprises of held-out rows in each view; unset until those are known.</summary>
    public Views<TailTable> Tails { get; init; }

    /// <summary>Each surprise as −log of the share of rows that reach it, which makes the views comparable.</summary>
    public Views<double> Rarities(Views<double> surprises) =>
        new(
            Tails.Coarse.RarityAt(surprises.Coarse) - CoarseHandicap,
            Tails.Fine.RarityAt(surprises.Fine),
            Muted(Tails.Sharp.RarityAt(surprises.Sharp), slope: 4),
            Muted(Tails.EmptyCells.RarityAt(surprises.EmptyCells, decay: 1), slope: 2),
            Muted(Tails.Levels.RarityAt(surprises.Levels, decay: 1), slope: 4)
        );

    /// <summary>The greatest rarity, so that no view can hide what another finds.</summary>
    public double RawScore(Views<double> surprises)
    {
        var (coarse, fine, sharp, voids, levels) = Rarities(surprises);
        return Math.Min(double.MaxValue, Math.Max(Math.Max(coarse, fine), Math.Max(sharp, Math.Max(voids, levels))));
    }

    /// <summary>
    /// A view that looks for a single fault says nothing of ordinary rows, so what is not rare there counts for less.
    /// </summary>
    private static double Muted(double rarity, double slope) => Math.Min(rarity, Rare + slope * (rarity - Rare));
}
