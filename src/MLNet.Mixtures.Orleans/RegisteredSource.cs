using MLNet.Mixtures.Data;

namespace MLNet.Mixtures;

/// <summary>A partition's rows on its silo, with the names of their features, or with what their table's cells hold.</summary>
internal sealed record Loaded(LocalRows Rows, IReadOnlyList<string>? FeatureNames = null, TableMessage? Table = null);

/// <summary>A source as a silo's host registered it.</summary>
/// <param name="Name">What clients call it.</param>
/// <param name="Partitions">Lists its partitions.</param>
/// <param name="Load">Reads one of them under some limits.</param>
/// <param name="Limits">The host's.</param>
internal sealed record RegisteredSource(
    string Name,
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
            return new(data.Collect(own, slabs), data.FeatureNames);
        }

        return new(name, () => source.Partitions, Load, Checked(limits));
    }

    public static RegisteredSource Of(string name, ITableSource source, MixtureOptions? limits)
    {
        Loaded Load(string partition, MixtureOptions own, SlabStore slabs)
        {
            var table = source.Load(partition).Collect(own, slabs);
            return new(table.Rows, Table: TableMessage.Of(table));
        }

        return new(name, () => source.Partitions, Load, Checked(limits));
    }

    private static MixtureOptions Checked(MixtureOptions? limits) =>
        new MixtureOptions
        {
            MemoryBudgetMb = limits?.MemoryBudgetMb,
            TemporaryDirectory = limits?.TemporaryDirectory,
            NumberOfThreads = limits?.NumberOfThreads,
        }.ValidatedCopy();
}
