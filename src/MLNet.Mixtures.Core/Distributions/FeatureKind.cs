namespace MLNet.Mixtures;

/// <summary>How a feature of a table is modelled.</summary>
public enum FeatureKind
{
    /// <summary>A measurement or a count of many values, which may be correlated with others of its kind.</summary>
    Continuous,

    /// <summary>The same, after a logarithm or a root has taken out its skew.</summary>
    Skewed,

    /// <summary>Many rows lie on one value, such as an exact zero, and the rest are continuous or skewed.</summary>
    Piled,

    /// <summary>A number with few values, such as a rating or a small count. Each has a probability in each cluster.</summary>
    Discrete,

    /// <summary>Text, a key or a flag. Each level has a probability in each cluster.</summary>
    Categorical,

    /// <summary>It takes no part: it looks like an identifier, or is never observed.</summary>
    SetAside,

    /// <summary>
    /// A whole number from 0, such as visits or claims. It has a negative binomial distribution in each cluster, apart from
    /// the other features.
    /// </summary>
    Count,
}
