using System.Numerics;
using MLNet.Mixtures.Api;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures;

/// <summary>
/// Rows to fit, with their weights and labels if they have any. Each sequence is read once and each row is copied as
/// it is read, so rows can be streamed through one reused array. NaN means missing.
/// </summary>
public sealed class TrainingData
{
    private readonly Func<MixtureOptions, SlabStore, LocalRows> _collect;

    /// <summary>Rows of doubles, all of one length.</summary>
    public TrainingData(IEnumerable<double[]> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        _collect = (options, slabs) => Collect(rows, options, slabs);
    }

    /// <summary>Rows of singles, all of one length. They are stored as singles and fitted in double precision.</summary>
    public TrainingData(IEnumerable<float[]> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        _collect = (options, slabs) => Collect(rows, options, slabs);
    }

    /// <summary>A weight for each row: weight 3 counts as three copies.</summary>
    public IEnumerable<double>? Weights { get; init; }

    /// <summary>For each row, the component that it is known to come from, or −1 if that is not known.</summary>
    public IEnumerable<int>? Labels { get; init; }

    /// <summary>A name for each feature, for warnings and errors.</summary>
    public IReadOnlyList<string>? FeatureNames { get; init; }

    internal LocalRows Collect(MixtureOptions options, SlabStore slabs) => _collect(options, slabs);

    private static ArgumentException Mismatch(string name, string problem) =>
        new($"{name} must have one value for each row, but {problem}.", name);

    private LocalRows Collect<T>(IEnumerable<T[]> rows, MixtureOptions options, SlabStore slabs)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using IEnumerator<double>? weights = Weights?.GetEnumerator();
        using IEnumerator<int>? labels = Labels?.GetEnumerator();
        RowCollector<T>? collector = null;
        long position = 0;
        foreach (T[] row in rows)
        {
            if (row is not { Length: > 0 })
                throw new ArgumentException($"Row {position} is null or empty; a row needs at least one feature.", nameof(rows));
            collector ??= FitResources.CollectorOf<T>(options, row.Length, slabs);
            if (row.Length != collector.FeatureCount)
            {
                throw new ArgumentException(
                    $"Row {position} has {Text.Count(row.Length, "value")}, but row 0 has {collector.FeatureCount}. "
                        + "Use NaN for a missing value.",
                    nameof(rows)
                );
            }

            if (weights?.MoveNext() == false)
                throw Mismatch(nameof(Weights), $"it ends after {position}");
            if (labels?.MoveNext() == false)
                throw Mismatch(nameof(Labels), $"it ends after {position}");
            if (labels?.Current is < Tile.NoLabel or >= Tile.MostLabels)
            {
                throw new ArgumentException(
                    $"The label of row {position} is {labels.Current}, but it must be a component's position, "
                        + $"below {Tile.MostLabels}, or −1 for none. Number the classes from 0."
                );
            }

            collector.Add(row, weights?.Current ?? 1, labels?.Current ?? Tile.NoLabel);
            position++;
        }

        if (weights?.MoveNext() == true)
            throw Mismatch(nameof(Weights), $"it has more than {position}");
        if (labels?.MoveNext() == true)
            throw Mismatch(nameof(Labels), $"it has more than {position}");
        if (collector is not null && FeatureNames is { } names && names.Count != collector.FeatureCount)
        {
            throw new ArgumentException(
                $"FeatureNames has {Text.Count(names.Count, "name")}, "
                    + $"but the rows have {Text.Count(collector.FeatureCount, "feature")}."
            );
        }

        return collector?.Finish() ?? LocalRows.None(slabs);
    }
}
