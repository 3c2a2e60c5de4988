namespace MLNet.Mixtures;

/// <summary>What the rows' weights mean. It decides how much evidence they are, and so how many clusters they support.</summary>
public enum WeightKind
{
    /// <summary>A weight counts rows: 3 is the same as three copies.</summary>
    Frequency = 0,

    /// <summary>
    /// A weight says how much of a population one row stands for, as in a survey, and only the ratios matter. Weights
    /// are scaled to sum to the effective number of rows, (Σw)² / Σw².
    /// </summary>
    Sampling = 1,
}
