using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>What a solver asks of a pass.</summary>
/// <param name="Scatter">The moments to gather.</param>
/// <param name="Components">The components to gather them for, or null for all.</param>
/// <param name="Cached">Keep each row's densities, and recompute only those of components that have changed.</param>
/// <param name="Shortcut">Null for an exact pass.</param>
internal readonly record struct PassRequest(
    ScatterKind Scatter,
    Range? Components = null,
    bool Cached = false,
    Shortcut? Shortcut = null
)
{
    /// <summary>Whether this is the first of a cycle's steps.</summary>
    public bool OpensSteps => Components?.Start.Value == 0;

    /// <summary>
    /// A logarithm for each row is costly beside one component's work, so only a cycle's first step pays for it.
    /// </summary>
    public bool GivesLikelihood => Components is null || OpensSteps;
}
