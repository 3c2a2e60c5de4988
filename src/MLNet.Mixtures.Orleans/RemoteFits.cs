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
        options.CheckFeatureCount(rows.Summary.FeatureCount);
        return new(Fitter.Fit(RawTable.OfNumbers(rows, NamesOf(loaded)), options));
    }

    public static TableFit Table(Partition[] partitions, TableOptions options)
    {
        using var scope = FitResources.CancellationOf(options).Enter();
        var (rows, loaded) = Load(partitions, options, new ViewMessage());
        EncodedRows Encode(TableCoding coding)
        {
            var (encoded, all) = Load([.. loaded.Select(each => each.Handle)], options, new(Coding: Wire.TextOf(coding)));
            return new(
                encoded,
                all.Sum(each => each.Message.TotalWeight * each.Message.MeanLogFactor) / encoded.TotalWeight,
                [.. coding.Features.Select((_, f) => all.Sum(each => each.Message.Unseen![f]))]
            );
        }

        var (features, levels) = ColumnsOf(loaded);
        return new(Fitter.Fit(new RawTable(features, levels, rows, Encode), options));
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
        var named = loaded
            .Zip(RemoteRows.Await(loaded.Select(each => each.Handle.TextsAsync())), (each, texts) => (each.Handle, texts.Names))
            .Where(each => each.Names.Length == loaded[0].Summary.FeatureCount)
            .ToArray();
        foreach (var (handle, names) in named)
        {
            if (FeatureOrder.Conflict(named[0].Names, names) is { } conflict)
            {
                throw new InvalidOperationException(
                    $"Partition '{handle.Name}' has {conflict}, but '{named[0].Handle.Name}' has them the other way round. "
                        + "All must have their features in the same order."
                );
            }
        }

        return named.FirstOrDefault().Names;
    }

    /// <summary>Levels may be long, so they are fetched from one partition at a time.</summary>
    private static (RawFeature[] Features, LevelTexts[] Levels) ColumnsOf(Summarized[] loaded)
    {
        LevelTexts[] levels = [.. loaded[0].Message.CellTypes!.Select(_ => new LevelTexts())];
        List<(Summarized Partition, RawFeature[] Features)> described = [];
        foreach (Summarized each in loaded)
        {
            var (names, vectors, texts) = each.Handle.TextsAsync().GetAwaiter().GetResult();
            RawFeature Feature(int type, int f) => new(names[f], (CellType)type, vectors[f] is "" ? null : vectors[f]);
            described.Add((each, [.. each.Message.CellTypes!.Select(Feature)]));
            foreach (var (all, own) in levels.Zip(texts))
                Array.ForEach(own, text => all.Add(text));
        }

        return ([.. levels.Select((_, f) => FeatureOf(described, f))], levels);
    }

    /// <summary>A partition in which a feature is always missing does not know its type.</summary>
    private static RawFeature FeatureOf(List<(Summarized Partition, RawFeature[] Features)> described, int f)
    {
        bool IsObserved(Summarized each) => each.Summary.Minimums[f] <= each.Summary.Maximums[f];
        var (first, agreed) = described.FirstOrDefault(each => IsObserved(each.Partition), described[0]);
        RawFeature feature = agreed[f];
        foreach (var (each, features) in described)
        {
            RawFeature own = features[f];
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

    private sealed record Summarized(Partition Handle, SummaryMessage Message, RowSummary Summary);
}
