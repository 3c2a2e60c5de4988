namespace MLNet.Mixtures;

/// <summary>
/// Rows that are divided into named partitions. The host registers a source on every silo, and a silo loads only the
/// partitions that Orleans places on it. Both members may be called from several threads.
/// </summary>
public interface IPartitionSource
{
    /// <summary>The partitions' names, the same on every silo. No other name is ever passed to <see cref="Load"/>.</summary>
    IEnumerable<string> Partitions { get; }

    /// <summary>
    /// One partition's rows. If its silo is lost, it is loaded again on another, so it must give the same rows in the
    /// same order each time.
    /// </summary>
    TrainingData Load(string partition);
}
