namespace MLNet.Mixtures;

/// <summary>A table that is divided into named partitions, as an <see cref="IPartitionSource"/> is.</summary>
public interface ITableSource
{
    /// <inheritdoc cref="IPartitionSource.Partitions"/>
    IEnumerable<string> Partitions { get; }

    /// <summary>
    /// One partition's rows, with the same columns as every other. If its silo is lost, it is loaded again on another, so
    /// it must give the same rows in the same order each time.
    /// </summary>
    TableData Load(string partition);
}
