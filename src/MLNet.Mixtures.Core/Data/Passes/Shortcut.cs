using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>
/// Leave for some passes over one source to be inexact. They may use single precision, and they may skip every component
/// that a row had no share in at the first of them. Their answers depend on their arguments and on that first pass alone.
/// </summary>
/// <param name="isForSample">Whether the rows are a sample, whose lists are as bounded as it is and need no budget.</param>
internal sealed class Shortcut(bool isForSample = false) : IDisposable
{
    /// <summary>In multiply-adds.</summary>
    private const long LeastWork = 40_000_000;

    private SlabStore? _slabs;
    private Shortlists? _lists;

    /// <inheritdoc cref="Shortlists.Cost"/>
    public double Cost => _lists?.Cost ?? 1;

    /// <summary>The lists that the first call draws up; null if they would save nothing.</summary>
    public Shortlists? ListsFor(RowStore rows, Mixture mixture)
    {
        if (_slabs is null)
        {
            _slabs = isForSample ? SlabStore.InMemory() : rows.Slabs.Branch();
            _lists = Shortlists.TryDraw(rows, mixture, _slabs);
        }

        return _lists;
    }

    /// <summary>Whether a pass takes long enough, about a millisecond, for one to be worth having.</summary>
    public static bool Pays(long rows, Mixture mixture) =>
        mixture.Count > 1
        && (double)rows * mixture.Count * (Family.PosteriorWork + 2L * mixture[0].Density.SumCount(ScatterKind.Own)) > LeastWork;

    public void Dispose()
    {
        _slabs?.Dispose();
        (_slabs, _lists) = (null, null);
    }
}
