namespace MLNet.Mixtures;

/// <summary>The rows of a fit in two views: with every feature, and with only those that the clusters are found on.</summary>
internal sealed class TrainingSet(ITrainingRows all, FeatureScales allScales, RedundantFeatures? redundant)
{
    public ITrainingRows All { get; } = all;

    public FeatureScales AllScales { get; } = allScales;

    public RedundantFeatures? Redundant { get; } = redundant;

    public ITrainingRows Rows { get; } = redundant is null ? all : all.Project(redundant.Kept);

    public FeatureScales Scales { get; } = redundant is null ? allScales : allScales.Project(redundant.Kept);

    /// <summary>The rows of <see cref="Rows"/>, for work that needs them on this machine.</summary>
    public RowStore LocalStore =>
        Rows is LocalRows local
            ? local.Store
            : throw new NotSupportedException(
                "Trimming needs all the rows on one machine. "
                    + "Set TrimmedFraction to 0, or filter outliers in the partitions' source."
            );

    /// <summary>Where a feature of <see cref="Rows"/> stands among all the features.</summary>
    public int PositionOf(int feature) => Redundant?.Kept[feature] ?? feature;

    /// <summary>A value for every feature: the one given for each feature of <see cref="Rows"/>, and otherwise 0.</summary>
    public double[] Widen(double[] values)
    {
        var all = new double[AllScales.Local.Length];
        for (int f = 0; f < values.Length; f++)
            all[PositionOf(f)] = values[f];
        return all;
    }

    /// <summary>A copy without the rows that the trimming leaves out, under the same memory budget.</summary>
    public TrainingSet Trim(Trimming trimming)
    {
        RowStore store = ((LocalRows)All).Store,
            kept = store.Select(trimming.KeptRows(LocalStore).Select(row => new RowChoice(row)), store.Slabs);
        return new(
            new LocalRows(kept, All.Summary with { Count = kept.Count, TotalWeight = kept.TotalWeight }),
            AllScales,
            Redundant
        );
    }
}
