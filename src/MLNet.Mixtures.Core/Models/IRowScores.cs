namespace MLNet.Mixtures.Models;

/// <summary>What a scorer says of the row that it last scored.</summary>
internal interface IRowScores
{
    /// <summary>The most probable cluster; −1 if a feature is infinite, and the row cannot be scored.</summary>
    int Best { get; }

    double LogDensity { get; }

    /// <summary>log(weight × density) for each cluster.</summary>
    ReadOnlySpan<double> LogTerms { get; }

    ReadOnlySpan<double> Posteriors { get; }
}
