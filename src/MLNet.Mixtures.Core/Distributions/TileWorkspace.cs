using System.Runtime.CompilerServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>A tile, and what a <see cref="Density"/> needs to work on it. An instance serves one thread.</summary>
internal sealed class TileWorkspace(KernelSet kernels)
{
    private readonly List<object> _tools = [];
    private object? _last;

    public KernelSet Kernels { get; } = kernels;

    public Tile Tile { get; } = new();

    /// <summary>This thread's one instance of a type, in which a family keeps its buffers from tile to tile.</summary>
    [MethodImpl(Jit.Inline)]
    public T Tool<T>()
        where T : class, new() => _last as T ?? Find<T>();

    private T Find<T>()
        where T : class, new()
    {
        foreach (object tool in _tools)
        {
            if (tool is T found)
                return (T)(_last = found);
        }

        _tools.Add(_last = new T());
        return (T)_last;
    }
}
