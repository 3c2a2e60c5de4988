namespace MLNet.Mixtures;

/// <summary>How a feature in one cluster stands beside the other clusters.</summary>
public enum TraitKind
{
    /// <summary>It is much the same, or there are no others.</summary>
    Ordinary,

    /// <summary>Its values are higher.</summary>
    High,

    /// <summary>Its values are lower.</summary>
    Low,

    /// <summary>The others lie on both sides of its values.</summary>
    Middling,

    /// <summary>Its values lie on both sides of the others'.</summary>
    Spread,

    /// <summary>Some levels, or a point mass, are more or less common.</summary>
    Levels,
}
