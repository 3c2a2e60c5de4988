using MLNet.Mixtures.Data;

namespace MLNet.Mixtures;

/// <summary>A partition's rows on its silo, with their text, and for a table the type of each feature's cells.</summary>
internal sealed record Loaded(LocalRows Rows, PartitionTexts Texts, int[]? CellTypes = null);

/// <summary>A source as a silo's host registered it.</summary>
/// <param name="Name">What clients call it.</param>
/// <param name="IsTable">Whether it is an <see cref="ITableSource"/>.</param>
/// <param name="Partitions">Lists its partitions.</param>
/// <param name="Load">Reads one of them under some limits.</param>
/// <param name="Limits">The host's.</param>
internal sealed record RegisteredSource(
    string Name,
    bool IsTable,
    Func<IEnumerable<string>> Partitions,
    Func<string, MixtureOptions, SlabStore, Loaded> Load,
    MixtureOptions Limits
)
{
    public static RegisteredSource Of(string name, IPartitionSource source, MixtureOptions? limits)
    {
        Loaded Load(string partition, MixtureOptions own, SlabStore slabs)
        {
            TrainingData data = source.Load(partition);
            return new(data.Collect(own, slabs), new([.. data.FeatureNames?.Select(each => each ?? "") ?? []], [], []));
        }

        return new(name, IsTable: false, () => source.Partitions, Load, Checked(limits));
    }

    public static RegisteredSource Of(string name, ITableSource source, MixtureOptions? limits)
    {
        Loaded Load(string partition, MixtureOptions own, SlabStore slabs)
        {
            var table = source.Load(partition).Collect(own, slabs);
            return new(table.Rows, PartitionTexts.Of(table), Array.ConvertAll(table.Features, feature => (int)feature.Type));
        }

        return new(name, IsTable: true, () => source.Partitions, Load, Checked(limits));
    }

    private static MixtureOptions Checked(MixtureOptions? limits) =>
        new MixtureOptions
        {
            MemoryBudgetMb = limits?.MemoryBudgetMb,
            TemporaryDirectory = limits?.TemporaryDirectory,
            NumberOfThreads = limits?.NumberOfThreads,
        }.ValidatedCopy();
}
