namespace MLNet.Mixtures.Distributions;

/// <summary>Scores one row at a time, and tells of the last. An instance serves one thread.</summary>
internal interface IRowScores
{
    /// <summary>The raw row to score, for the caller to fill.</summary>
    double[] Row { get; }

    /// <summary>The most probable cluster; −1 if a feature is infinite, and the row cannot be scored.</summary>
    int Best { get; }

    double LogDensity { get; }

    /// <summary>log(weight × density) for each cluster.</summary>
    ReadOnlySpan<double> LogTerms { get; }

    ReadOnlySpan<double> Posteriors { get; }

    void Score();
}
