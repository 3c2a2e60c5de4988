using System.Numerics;
using MathNet.Numerics.Distributions;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>Draws other rows like some rows. It reads them in order, so they may lie on disk.</summary>
/// <param name="rows">The rows.</param>
/// <param name="kind">What their weights mean.</param>
internal sealed class Resampler(LocalRows rows, WeightKind kind)
{
    /// <summary>The share of the rows that a subsample keeps.</summary>
    private const double Kept = 0.8;

    /// <summary>Beyond this many copies of a row, the number drawn is as good as normal.</summary>
    private const double Many = 1000;

    /// <summary>Whether a weight of 3 is three observations, which are drawn one by one. Otherwise a row is one.</summary>
    private readonly bool _hasCopies = kind == WeightKind.Frequency && rows.Summary.FractionalWeightRows == 0;

    /// <summary>The number of observations that would say as much as the rows do.</summary>
    public double Observations => _hasCopies ? rows.TotalWeight : rows.Summary.EffectiveCount;

    /// <summary>A draw with replacement. Each observation's count is Poisson, which needs no total.</summary>
    public LocalRows Resample(Random random, SlabStore slabs) =>
        Draw(slabs, copies =>
            copies > Many ? Math.Round(Normal.Sample(random, copies, Math.Sqrt(copies))) : Poisson.Sample(random, copies)
        );

    /// <summary>A draw without replacement, for a search, which would take repeated rows for evidence of more clusters.</summary>
    public LocalRows Subsample(Random random, SlabStore slabs) =>
        Draw(slabs, copies =>
            copies > Many
                ? Math.Round(Normal.Sample(random, Kept * copies, Math.Sqrt(Kept * (1 - Kept) * copies)))
                : Binomial.Sample(random, Kept, (int)copies)
        );

    private LocalRows Draw(SlabStore slabs, Func<double, double> drawn) =>
        rows.Store.Layout.IsSingle ? Draw<float>(slabs, drawn) : Draw<double>(slabs, drawn);

    private LocalRows Draw<T>(SlabStore slabs, Func<double, double> drawn)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        RowStore store = rows.Store;
        var (collector, reader, values) = (
            new RowCollector<T>(store.FeatureCount, slabs, store.Scheduler),
            new RowGroupReader(),
            new T[store.FeatureCount]
        );
        foreach (RowGroup rowGroup in store.RowGroups)
        {
            reader.Open(store, rowGroup);
            for (int row = 0; row < rowGroup.Count; row++)
            {
                reader.CopyRow<T>(row, values);
                collector.Add(values, _hasCopies ? drawn(reader.Weight(row)) : drawn(1) * reader.Weight(row), reader.Label(row));
            }
        }

        LocalRows result = collector.Finish();
        result.Summary.DeclareLabels(rows.Summary.LabelCount);
        return result;
    }
}
