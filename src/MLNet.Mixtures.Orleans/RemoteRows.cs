using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures;

/// <summary>The pass seam over a cluster: ask every partition at once, and add the answers in the partitions' order.</summary>
internal sealed class RemoteRows(
    (Partition Handle, double Weight)[] partitions,
    RowSummary summary,
    Scheduler scheduler,
    ViewMessage view,
    double weightScale = 1
) : ITrainingRows
{
    public RowSummary Summary { get; } = summary;

    public double TotalWeight => Summary.TotalWeight;

    public Statistics Pass(Mixture mixture, PassRequest request)
    {
        var (statistics, run) = (new Statistics(mixture, request), Wire.RunOf(mixture));
        foreach (double[] values in Ask((partition, _) => partition.PassAsync(view, run, request)))
            Vectors.AddScaled(statistics.Values, weightScale, values);
        return statistics;
    }

    public RowStore Sample(int size, int seed, Mixture? guide = null)
    {
        var (random, run, width) = (
            new Random(seed),
            guide is null ? null : Wire.RunOf(guide),
            view.Features?.Length ?? Summary.FeatureCount
        );
        int Share(double weight) => Summary.Count <= size ? size : (int)Math.Ceiling(size * weightScale * weight / TotalWeight);

        var builder = new RowStoreBuilder<double>(width, SlabStore.InMemory());
        foreach (double[] rows in Ask((partition, weight) => partition.SampleAsync(view, new(Share(weight), random.Next()), run)))
        {
            for (int start = 0; start < rows.Length; start += width + 2)
                builder.Add(rows.AsSpan(start + 2, width), weightScale * rows[start], (int)rows[start + 1]);
        }

        return builder.Build(scheduler);
    }

    public ITrainingRows Project(int[] kept) => With(view with { Features = kept });

    public ITrainingRows WithoutLabels() => With(view with { HidesLabels = true });

    public ITrainingRows ScaleWeights(double factor) =>
        new RemoteRows(partitions, Summary.ScaleWeights(factor), scheduler, view, factor * weightScale);

    /// <summary>Every result, in order; or the first failure, without waiting for the others.</summary>
    public static T[] Await<T>(IEnumerable<Task<T>> calls)
    {
        Task<T>[] tasks = [.. calls];
        async Task<T[]> AllAsync()
        {
            await foreach (Task<T> finished in Task.WhenEach(tasks).ConfigureAwait(false))
                await finished.ConfigureAwait(false);
            return await Task.WhenAll(tasks).ConfigureAwait(false);
        }

        return AllAsync().GetAwaiter().GetResult();
    }

    private RemoteRows With(ViewMessage other) => new(partitions, Summary, scheduler, other, weightScale);

    /// <summary>
    /// All partitions work at once. Long answers are then fetched one at a time, so that only one is in memory.
    /// </summary>
    private IEnumerable<double[]> Ask(Func<Partition, double, Task<Piece>> ask) =>
        Await(partitions.Select(partition => ask(partition.Handle, partition.Weight)))
            .Zip(partitions, (first, partition) => partition.Handle.CompleteAsync(first).GetAwaiter().GetResult());
}
