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
    public bool? HeavyTails { get; init; }

    public bool? AnyShape { get; init; }

    /// <summary>The number of clusters that a table's components were regrouped into afterwards, if they were.</summary>
    public int? Regrouped { get; init; }

    /// <summary>Null if the fit makes no search.</summary>
    public static SearchRecipe? Of(MixtureOptions options) =>
        options.InitialModel is not null
            ? null
            : new(
                options.NumberOfClusters,
                options.MaximumNumberOfClusters,
                options.Structure,
                options.PreferDistinctClusters,
                options.NumberOfStarts
            )
            {
                HeavyTails = (options as TableOptions)?.HeavyTails,
                AnyShape = (options as TableOptions)?.AnyShape,
            };

    /// <summary>For a file that does not record one: what never varied among the candidates is taken to have been given.</summary>
    public static SearchRecipe? GuessedFrom(MixtureReport report)
    {
        T? Only<T>(Func<MixtureCandidate, T> part)
            where T : struct => report.Candidates.Select(part).Distinct().ToArray() is [var only] ? only : null;
        return report.Candidates.Count == 0
            ? null
            : Of(new() { NumberOfClusters = Only(each => each.NumberOfClusters), Covariance = Only(each => each.Covariance) });
    }

    public TOptions ToOptions<TOptions>(FitMemory memory, SelectionCriterion criterion, int seed)
        where TOptions : MixtureOptions, new() =>
        new()
        {
            NumberOfClusters = Size,
            MaximumNumberOfClusters = MostClusters,
            Covariance = Structure.Type,
            NumberOfFactors = Structure.Factors,
            FactorNoise = Structure.Noise,
            PreferDistinctClusters = PreferDistinctClusters,
            NumberOfStarts = Starts,
            Criterion = criterion,
            Prior = memory.Prior,
            WeightKind = memory.WeightKind,
            Regularization = memory.Regularization,
            TrimmedFraction = memory.Trimming?.Fraction ?? 0,
            Seed = seed,
        };
}
