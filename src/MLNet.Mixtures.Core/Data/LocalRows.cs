using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Data;

/// <summary>Training rows that are on this machine.</summary>
internal sealed class LocalRows(RowStore store, RowSummary summary) : ITrainingRows
{
    public RowStore Store { get; } = store;

    public RowSummary Summary { get; } = summary;

    public double TotalWeight => Store.TotalWeight;

    /// <summary>No rows, and so no known number of features.</summary>
    public static LocalRows None(SlabStore slabs) =>
        new(new RowStore(new Scheduler(), slabs, new RowLayout(false, 0, []), [], 0), new RowSummary(0));

    /// <summary>A copy of a sample, with a summary of its own.</summary>
    public static LocalRows Of(RowStore sample)
    {
        var collector = new RowCollector<double>(sample.FeatureCount, SlabStore.InMemory(), sample.Scheduler);
        foreach (var (values, weight, label) in sample.Rows())
            collector.Add(values, weight, label);
        return collector.Finish();
    }

    public Statistics Pass(Mixture mixture, PassRequest request) => Store.Pass(mixture, request);

    public RowStore Sample(int size, int seed, Mixture? guide = null) => RowSampler.Sample(Store, size, seed, guide);

    public ITrainingRows Project(int[] kept) => new LocalRows(Store.Project(kept), Summary);

    public ITrainingRows WithoutLabels() => new LocalRows(Store.WithoutLabels(), Summary);

    public ITrainingRows ScaleWeights(double factor) => new LocalRows(Store.ScaleWeights(factor), Summary.ScaleWeights(factor));
}
