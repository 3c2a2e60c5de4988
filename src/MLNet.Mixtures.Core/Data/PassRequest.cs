using MLNet.Mixtures.Families;

namespace MLNet.Mixtures.Data;

/// <summary>What a solver asks of a pass.</summary>
/// <param name="Scatter">The moments to gather.</param>
/// <param name="Component">The one component to gather them for, or null for all.</param>
/// <param name="Cached">Keep each row's densities, and recompute only those of components that have changed.</param>
internal readonly record struct PassRequest(ScatterKind Scatter, int? Component = null, bool Cached = false)
{
    /// <summary>A logarithm for each row is dear beside one component's work, so only a cycle's first step pays for it.</summary>
    public bool GivesLikelihood => Component is null or 0;

    public static PassRequest ForComponent(int component, ScatterKind scatter) => new(scatter, component, Cached: true);
}
