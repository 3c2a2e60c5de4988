using System.Runtime.CompilerServices;

namespace MLNet.Mixtures.Common;

/// <summary>Names for the two requests that hot code makes of the JIT.</summary>
internal static class Jit
{
    /// <summary>For helpers that must vanish into the loop that calls them.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For loops. Unoptimised code inlines nothing, so a first fit would otherwise run a hundred times slower.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
