using MLNet.Mixtures.Api;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures;

/// <summary>Has every partition load its rows, checks that they agree, and fits a mixture to them all.</summary>
internal static class RemoteFits
{
    public static MixtureFit Gaussian(Partition[] partitions, MixtureOptions options)
    {
        using var scope = FitResources.CancellationOf(options).Enter();
        var (rows, loaded) = Load(partitions, options, new ViewMessage());
        if (loaded.Any(each => each.Message.Table is not null))
            throw new InvalidOperationException("The source is a table. Fit it with FitMixtureAsync.");

        options.CheckFeatureCount(rows.Summary.FeatureCount);
        return new(Fitter.Fit(RawTable.OfNumbers(rows, NamesOf(loaded)), options));
    }

    public static TableFit Table(Partition[] partitions, TableOptions options)
    {
        using var scope = FitResources.CancellationOf(options).Enter();
        var (rows, loaded) = Load(partitions, options, new ViewMessage());
        if (loaded.Any(each => each.Message.Table is null))
            throw new InvalidOperationException("The source is not a table. Fit it with FitGaussianMixtureAsync.");

        EncodedRows Encode(TableCoding coding)
        {
            var (encoded, all) = Load([.. loaded.Select(each => each.Handle)], options, new(Coding: Wire.TextOf(coding)));
            return new(
                encoded,
                all.Sum(each => each.Message.TotalWeight * each.Message.MeanLogFactor) / encoded.TotalWeight,
                [.. coding.Features.Select((_, f) => all.Sum(each => each.Message.Unseen![f]))]
            );
        }

        var features = Enumerable.Range(0, rows.Summary.FeatureCount);
        var table = new RawTable(
            [.. features.Select(f => FeatureOf(loaded, f))],
            [.. features.Select(f => TextsOf(loaded, f))],
            rows,
            Encode
        );
        return new(Fitter.Fit(table, options));
    }

    private static (RemoteRows Rows, Summarized[] Loaded) Load(Partition[] partitions, MixtureOptions options, ViewMessage view)
    {
        // A partition with no rows at all does not know the number of features.
        Summarized[] loaded =
        [
            .. partitions
                .Zip(RemoteRows.Await(partitions.Select(partition => partition.SummarizeAsync(view))), (handle, message) =>
                    new Summarized(handle, message, message.ToSummary())
                )
                .Where(each => each.Summary.FeatureCount > 0),
        ];
        foreach (var (handle, _, own) in loaded.Where(each => each.Summary.FeatureCount != loaded[0].Summary.FeatureCount))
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
        (Partition, double)[] weighed =
        [
            .. loaded.Where(each => each.Summary.Count > 0).Select(each => (each.Handle, each.Summary.TotalWeight)),
        ];
        return (new RemoteRows(weighed, all, FitResources.SchedulerOf(options), view), loaded);
    }

    private static string[]? NamesOf(Summarized[] loaded)
    {
        Summarized[] named = Array.FindAll(loaded, each => each.Message.FeatureNames?.Length == each.Summary.FeatureCount);
        foreach (Summarized each in named)
        {
            if (FeatureOrder.Conflict(named[0].Message.FeatureNames, each.Message.FeatureNames) is { } conflict)
            {
                throw new InvalidOperationException(
                    $"Partition '{each.Handle.Name}' has {conflict}, but '{named[0].Handle.Name}' has them the other way round. "
                        + "All must have their features in the same order."
                );
            }
        }

        return named.FirstOrDefault()?.Message.FeatureNames;
    }

    /// <summary>A partition in which a feature is always missing does not know its type.</summary>
    private static RawFeature FeatureOf(Summarized[] loaded, int f)
    {
        bool IsObserved(Summarized each) => each.Summary.Minimums[f] <= each.Summary.Maximums[f];
        Summarized first = Array.Find(loaded, IsObserved) ?? loaded[0];
        RawFeature feature = first.Message.Table!.Feature(f);
        foreach (Summarized each in loaded)
        {
            RawFeature own = each.Message.Table!.Feature(f);
            if (own.Name != feature.Name || (own.Type != feature.Type && IsObserved(each)))
            {
                throw new InvalidOperationException(
                    $"Partition '{each.Handle.Name}' has {Cells.Describe(own.Type)} named '{own.Name}' "
                        + $"where '{first.Handle.Name}' has {Cells.Describe(feature.Type)} named '{feature.Name}'. "
                        + "All must have the same columns in the same order."
                );
            }
        }

        return feature;
    }

    private static LevelTexts TextsOf(Summarized[] loaded, int f)
    {
        var texts = new LevelTexts();
        foreach (string text in loaded.SelectMany(each => each.Message.Table!.Texts[f]))
            texts.Add(text);
        return texts;
    }

    private sealed record Summarized(Partition Handle, SummaryMessage Message, RowSummary Summary);
}
