using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>What the user asked of a search, so that a bootstrap can make it again. <see cref="FitMemory"/> has the rest.</summary>
/// <param name="Size">The number of clusters, if it was given.</param>
/// <param name="MostClusters">The limit on it.</param>
/// <param name="Structure">What was given of the covariances.</param>
/// <param name="PreferDistinctClusters">As in the options.</param>
/// <param name="Starts">Their number, if it was given.</param>
internal sealed record SearchRecipe(
    int? Size,
    int MostClusters,
    StructureRequest Structure,
    bool PreferDistinctClusters,
    int? Starts
)
{
    /// <summary>More clusters than a person would read, and few enough for a search to reach in seconds.</summary>
    public const int DefaultMostClusters = 100;

    public bool? HeavyTails { get; init; }

    public bool? AnyShape { get; init; }

    /// <summary>The number of clusters that a table's components were regrouped into afterwards, if they were.</summary>
    public int? Regrouped { get; init; }

    /// <summary>For a file that does not record one: what never varied among the candidates is taken to have been given.</summary>
    public static SearchRecipe? GuessedFrom(MixtureReport report)
    {
        T? Only<T>(Func<MixtureCandidate, T> part)
            where T : struct => report.Candidates.Select(part).Distinct().ToArray() is [var only] ? only : null;
        return report.Candidates.Count == 0
            ? null
            : new(
                Only(each => each.NumberOfClusters),
                DefaultMostClusters,
                new(Only(each => each.Covariance)),
                PreferDistinctClusters: true,
                Starts: null
            );
    }

    /// <summary>Whether numbers from outside are ones that options allow.</summary>
    public bool IsSound =>
        this is { Size: null or > 0, MostClusters: > 0, Starts: null or > 0, Regrouped: null or > 0 } && Structure.IsSound;
}
