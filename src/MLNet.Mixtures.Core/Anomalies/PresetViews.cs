namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// The views of the two presets, before they are fitted. Saved detectors hold only a view's name, so other settings need
/// another name.
/// </summary>
internal static class PresetViews
{
    /// <summary>The Gaussian detector's only one.</summary>
    public static View Gaussians { get; } = new("models", Statistic.NegativeLogDensity, IsTrimmed: true);

    /// <summary>
    /// Small mixtures, which find what is far even if the training rows have much of it. On clean rows the fine view is the
    /// better, so this one gets little over half as many of the alarms.
    /// </summary>
    public static View Coarse { get; } = new("coarse", Statistic.NegativeLogDensity, IsTrimmed: true, Penalty: 0.55);

    /// <summary>Mixtures that follow the rows closely, and find what falls between them.</summary>
    public static View Fine { get; } = new("fine", Statistic.NegativeLogDensity);

    /// <summary>
    /// Mixtures of a few well-measured components, which find one number that the rest of its row contradicts. Its slope leaves
    /// it no evidence against any but the highest 3% of rows.
    /// </summary>
    public static View Sharp { get; } = new("sharp", Statistic.LargestResidual, Slope: 4);

    /// <summary>
    /// Values that do not occur together. Ordinary rows lie in such cells more often than they have a new level, so its slope
    /// leaves it the highest 10%.
    /// </summary>
    public static View Cells { get; } = new("void", Statistic.EmptyCell, Slope: 2);

    /// <summary>Among many tables a few ordinary rows in a hundred lie in an empty cell, and would hide a new level.</summary>
    public static View Levels { get; } = new("level", Statistic.UnseenLevel, Slope: 4);

    /// <summary>Those of a table's detector.</summary>
    public static IReadOnlyList<View> Table { get; } = [Coarse, Fine, Sharp, Cells, Levels];
}
