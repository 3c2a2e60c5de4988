using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>
/// Takes in the user's rows, once: skips and counts the unusable, notes each column's range, and groups rows by the features that they lack.
/// </summary>
internal sealed class RowCollector<T>(int features, SlabStore slabs, Scheduler scheduler)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>How many values of rows with missing values wait to be grouped. More gives longer runs of one pattern.</summary>
    private const int GroupingWindow = 1 << 21;

    private readonly RowStoreBuilder<T> _builder = new(features, slabs);
    private readonly RowSummary _summary = new(features);
    private readonly List<T> _waitingValues = [];
    private readonly List<(ulong Pattern, int Position, double Weight, int Label)> _waiting = [];

    public int FeatureCount => features;

    [MethodImpl(Jit.Hot)]
    public void Add(ReadOnlySpan<T> row, double weight = 1, int label = Tile.NoLabel)
    {
        scheduler.Cancellation.ThrowIfRequested();
        if (!(weight > 0 && weight < double.PositiveInfinity))
        {
            if (weight == 0)
                _summary.ZeroWeightRows++;
            else
                _summary.BadWeightRows++;
            return;
        }

        // Beyond 64 features patterns may share a key, which only makes their runs shorter.
        ulong pattern = 0;
        for (int f = 0; f < row.Length; f++)
        {
            if (T.IsFinite(row[f]))
                continue;
            if (T.IsInfinity(row[f]))
            {
                _summary.InfiniteRows++;
                return;
            }

            pattern |= 1UL << (f % 64);
        }

        _summary.Add(row, weight, label);
        if (pattern == 0)
        {
            _builder.Add(row, weight, label);
            return;
        }

        _summary.IncompleteRows++;
        _waiting.Add((pattern, _waitingValues.Count, weight, label));
        _waitingValues.AddRange(row);
        if (_waitingValues.Count + 8 * _waiting.Count >= GroupingWindow)
            FlushWaiting();
    }

    public LocalRows Finish()
    {
        FlushWaiting();
        return new LocalRows(_builder.Build(scheduler), _summary);
    }

    private void FlushWaiting()
    {
        _waiting.Sort((left, right) => (left.Pattern, left.Position).CompareTo((right.Pattern, right.Position)));
        foreach (var (_, position, weight, label) in _waiting)
            _builder.Add(CollectionsMarshal.AsSpan(_waitingValues).Slice(position, features), weight, label);
        _waiting.Clear();
        _waitingValues.Clear();
    }
}
