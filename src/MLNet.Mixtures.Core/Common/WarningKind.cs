namespace MLNet.Mixtures;

/// <summary>The kinds of <see cref="MixtureWarning"/>. Later releases may add more.</summary>
public enum WarningKind
{
    /// <summary>It was saved by a release that did not record kinds.</summary>
    Unspecified = 0,

    /// <summary>The model was given and not fitted, so there is no likelihood.</summary>
    GivenModel = 1,

    /// <summary>Rows with an infinite feature or a bad weight were left out.</summary>
    SkippedRows = 2,

    /// <summary>Rows were left out, as <see cref="MixtureOptions.TrimmedFraction"/> asks.</summary>
    TrimmedRows = 3,

    /// <summary>Weights were read as counts of rows, and look like sampling weights.</summary>
    DoubtfulWeights = 4,

    /// <summary>A feature is constant, or a linear function of others.</summary>
    RedundantFeature = 5,

    /// <summary>A feature that was redundant no longer is in a later batch.</summary>
    BrokenRedundancy = 6,

    /// <summary>A feature is an identifier, or is never observed.</summary>
    FeatureSetAside = 7,

    /// <summary>Features that look like flags or codes were fitted with a Gaussian.</summary>
    CategoriesAsNumbers = 8,

    /// <summary>A column of text is mostly numbers.</summary>
    NumbersAsText = 9,

    /// <summary>A feature has so many levels that the rarer ones count as one.</summary>
    PooledLevels = 10,

    /// <summary>Levels differ only in case, surrounding spaces or Unicode form.</summary>
    SimilarLevels = 11,

    /// <summary>Rows have levels that the model does not know.</summary>
    UnseenLevels = 12,

    /// <summary>The rows support fewer clusters than were asked for.</summary>
    FewerClusters = 13,

    /// <summary>The search chose as many clusters as it was allowed.</summary>
    ClusterLimit = 14,

    /// <summary>No row has some label.</summary>
    UnusedLabel = 15,

    /// <summary>Two components of the initial model are the same.</summary>
    IdenticalStarts = 16,

    /// <summary>A cluster has no weight.</summary>
    EmptyCluster = 17,

    /// <summary>The floor, and not the rows, sets a cluster's spread in some direction.</summary>
    VarianceFloor = 18,

    /// <summary>The rows have clear groups that the clusters do not follow.</summary>
    OtherGroups = 19,

    /// <summary>One cluster lies within another, and may be its core.</summary>
    NestedClusters = 20,

    /// <summary>The features do not determine the clusters, which may be chance.</summary>
    WeakSupport = 21,

    /// <summary>The prior outweighs some feature's rows.</summary>
    StrongPrior = 22,

    /// <summary>The limit on cycles was reached.</summary>
    NotConverged = 23,

    /// <summary>Few rows lie above the threshold.</summary>
    RoughThreshold = 24,

    /// <summary>More rows lie far beyond the rest than the contamination allows.</summary>
    GrossRows = 25,

    /// <summary>So many rows tie that no threshold flags the share asked for.</summary>
    TiedScores = 26,

    /// <summary>A bootstrap was given rows that the model is not the best fit to.</summary>
    OtherRows = 27,

    /// <summary>Some of a bootstrap's refits or searches failed.</summary>
    FailedResamples = 28,

    /// <summary>A cluster has a single row, or too few for a bootstrap's intervals to hold.</summary>
    SmallCluster = 29,

    /// <summary>Hardly any of a cluster's rows have some feature, so its parameters for that are a guess.</summary>
    LackingFeature = 30,
}
