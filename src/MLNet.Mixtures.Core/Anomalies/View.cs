namespace MLNet.Mixtures.Anomalies;

/// <summary>What a <see cref="View"/> measures of a row.</summary>
internal enum Statistic
{
    /// <summary>The mean over its members.</summary>
    NegativeLogDensity,

    /// <summary>The most standard deviations that any number lies from what the others predict, under any member.</summary>
    LargestResidual,

    /// <summary>The highest score of any cell of a contingency table that the row lies in.</summary>
    EmptyCell,

    /// <summary>The same among the tables of single features.</summary>
    UnseenLevel,
}

/// <summary>One way in which a detector scores a row.</summary>
/// <param name="Name">What saved detectors call it.</param>
/// <param name="Statistic">What it measures.</param>
/// <param name="IsTrimmed">Whether its members are fitted without the least likely rows.</param>
/// <param name="Penalty">Is taken from its evidence, which gives it e^−penalty times as many of the alarms.</param>
/// <param name="Slope">
/// How steeply its evidence falls below <see cref="Rare"/>. A view that looks for a single fault says nothing of ordinary
/// rows, and should not rank them.
/// </param>
internal sealed record View(string Name, Statistic Statistic, bool IsTrimmed = false, double Penalty = 0, double Slope = 1)
{
    /// <summary>−log 0.01, for the usual contamination. From here on no view is discounted by its slope.</summary>
    public const double Rare = 4.6;

    public Member[] Members { get; init; } = [];

    /// <summary>The raw scores of held-out rows; null for a detector's only view, which needs no common scale.</summary>
    public TailTable? Tails { get; init; }

    public bool HasMembers => Statistic is Statistic.NegativeLogDensity or Statistic.LargestResidual;

    /// <summary>A raw score as −log of its tail probability, so that views can be compared.</summary>
    public double Evidence(double rawScore)
    {
        if (Tails is null)
            return rawScore;

        // The score of a cell is already −log of a share, so it needs no estimate of how its tail decays.
        double evidence = Tails.NegativeLogTailAt(rawScore, decay: HasMembers ? null : 1) - Penalty;
        return Slope == 1 ? evidence : Math.Min(evidence, Rare + Slope * (evidence - Rare));
    }
}
