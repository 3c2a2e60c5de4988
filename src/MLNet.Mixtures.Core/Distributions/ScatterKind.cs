namespace MLNet.Mixtures.Distributions;

/// <summary>How much a pass gathers for a component, besides its support.</summary>
internal enum ScatterKind
{
    /// <summary>Nothing more.</summary>
    None,

    /// <summary>The moments of each feature alone.</summary>
    Diagonal,

    /// <summary>Those of every pair of features too.</summary>
    Full,

    /// <summary>What the density needs to improve on its own form, which may be far less than that.</summary>
    Own,
}
