namespace MLNet.Mixtures;

/// <summary>The pass seam over a cluster: ask every partition at once, and add the answers in the partitions' order.</summary>
internal sealed class ClusterRows(
    (Partition Handle, double Weight)[] partitions,
    RowSummary summary,
    Scheduler scheduler,
    int[]? features = null,
    double weightScale = 1
) : ITrainingRows
{
    public RowSummary Summary { get; } = summary;

    public double TotalWeight => Summary.TotalWeight;

    /// <summary>Has every partition load its rows, and fits a mixture to them all.</summary>
    public static MixtureFit Fit(Partition[] partitions, MixtureOptions options)
    {
        SummaryMessage[] messages = Await(partitions.Select(partition => partition.SummarizeAsync()));

        // A partition with no rows at all does not know the number of features.
        var loaded = partitions
            .Zip(messages, (handle, message) => (Handle: handle, Summary: message.ToSummary()))
            .Where(each => each.Summary.FeatureCount > 0)
            .ToArray();
        foreach (var (handle, own) in loaded.Where(each => each.Summary.FeatureCount != loaded[0].Summary.FeatureCount))
        {
            throw new InvalidOperationException(
                $"Partition '{handle.Name}' has {Text.Count(own.FeatureCount, "feature")}, "
                    + $"but '{loaded[0].Handle.Name}' has {loaded[0].Summary.FeatureCount}. All must agree."
            );
        }

        RowSummary all = loaded
            .Select(each => each.Summary)
            .DefaultIfEmpty(new RowSummary(0))
            .Aggregate((sum, next) => sum.Merge(next));
        RowChecks.RequireRows(all);
        options.CheckFeatureCount(all.FeatureCount);
        var rows = new ClusterRows(
            [.. loaded.Where(each => each.Summary.Count > 0).Select(each => (each.Handle, each.Summary.TotalWeight))],
            all,
            options.CreateScheduler()
        );
        return MixtureFitter.Fit(
            rows,
            options,
            messages.Select(message => message.FeatureNames).FirstOrDefault(names => names?.Length == all.FeatureCount)
        );
    }

    public Statistics Pass(Mixture mixture, PassRequest request)
    {
        var (statistics, message) = (new Statistics(mixture, request), ComponentMessage.Of(mixture));
        foreach (double[] values in Await(partitions.Select(partition => partition.Handle.PassAsync(features, message, request))))
            Vectors.AddScaled(statistics.Values, weightScale, values);
        return statistics;
    }

    public RowStore Sample(int size, int seed, Mixture? guide = null)
    {
        var (random, message, width) = (
            new Random(seed),
            guide is null ? null : ComponentMessage.Of(guide),
            features?.Length ?? Summary.FeatureCount
        );
        int Share(double weight) => Summary.Count <= size ? size : (int)Math.Ceiling(size * weightScale * weight / TotalWeight);

        var builder = new RowStoreBuilder<double>(width, SlabStore.InMemory());
        foreach (
            double[] rows in Await(
                partitions.Select(partition =>
                    partition.Handle.SampleAsync(features, new(Share(partition.Weight), random.Next()), message)
                )
            )
        )
        {
            for (int start = 0; start < rows.Length; start += width + 2)
                builder.Add(rows.AsSpan(start + 2, width), weightScale * rows[start], (int)rows[start + 1]);
        }

        return builder.Build(scheduler);
    }

    public ITrainingRows Project(int[] kept) => new ClusterRows(partitions, Summary, scheduler, kept, weightScale);

    public ITrainingRows ScaleWeights(double factor) =>
        new ClusterRows(partitions, Summary.ScaleWeights(factor), scheduler, features, factor * weightScale);

    private static T[] Await<T>(IEnumerable<Task<T>> tasks) => Task.WhenAll(tasks).GetAwaiter().GetResult();
}
