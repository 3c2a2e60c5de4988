using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures;

/// <summary>
/// The rows of a table, with their weights and labels if they have any. A cell is a number of any type, a
/// <see cref="bool"/>, text, an enum, or an array of numbers. Null, <see cref="DBNull"/>, NaN and empty text are missing.
/// Each sequence is read once, so rows can be streamed through one reused array.
/// </summary>
public sealed class TableData
{
    private readonly string[] _columns;
    private readonly IEnumerable<IReadOnlyList<object?>> _rows;

    /// <summary>Rows with a cell for each of the named columns.</summary>
    /// <exception cref="ArgumentException">There are no columns, or a name is empty or repeated.</exception>
    public TableData(IEnumerable<string> columnNames, IEnumerable<IReadOnlyList<object?>> rows)
    {
        ArgumentNullException.ThrowIfNull(columnNames);
        ArgumentNullException.ThrowIfNull(rows);
        (_columns, _rows) = ([.. columnNames], rows);
        RawFeature.RequireNames(_columns, nameof(columnNames));
    }

    /// <inheritdoc cref="TrainingData.Weights"/>
    public IEnumerable<double>? Weights { get; init; }

    /// <summary>For each row, the cluster that it is known to belong to, or −1 if that is not known.</summary>
    public IEnumerable<int>? Labels { get; init; }

    /// <param name="options">The limits to read the rows under.</param>
    /// <param name="slabs">Where they go.</param>
    /// <param name="known">The features that they must have, if those are known.</param>
    internal LocalTable Collect(MixtureOptions options, SlabStore slabs, RawFeature[]? known = null)
    {
        var (features, texts) = (known ?? [], Array.Empty<LevelTexts>());
        IEnumerable<double[]> RawRows()
        {
            var (raw, isTyped, position) = (Array.Empty<double>(), Array.Empty<bool>(), 0L);
            foreach (IReadOnlyList<object?> row in _rows)
            {
                if (row?.Count != _columns.Length)
                {
                    throw new ArgumentException(
                        $"Row {position} has {Text.Count(row?.Count ?? 0, "cell")}, "
                            + $"but the table has {Text.Count(_columns.Length, "column")}. Use null for a missing value."
                    );
                }

                if (position++ == 0)
                {
                    features = FeaturesOf(row, known);
                    (raw, isTyped) = (new double[features.Length], [.. features.Select(_ => known is not null)]);
                    texts = Array.ConvertAll(features, _ => new LevelTexts());
                }

                IReadOnlyList<object?> cells = Cells.Flatten(row);
                if (cells.Count != raw.Length)
                    Cells.RequireWidth(cells.Count, features, $"With its arrays laid out, row {position - 1}");
                for (int f = 0; f < raw.Length; f++)
                {
                    // A column's first value gives its type.
                    if (!isTyped[f] && Cells.TypeOf(cells[f], features[f].Name) is { } type)
                        (features[f], isTyped[f]) = (features[f] with { Type = type }, true);
                    raw[f] = Cells.RawValue(cells[f], features[f], texts[f]);
                }

                yield return raw;
            }
        }

        LocalRows rows = new TrainingData(RawRows()) { Weights = Weights, Labels = Labels }.Collect(options.Limits(), slabs);
        return new(features, texts, rows);
    }

    /// <summary>The rows as they were given, once the first has shown that they have these features.</summary>
    internal IEnumerable<IReadOnlyList<object?>> RowsOf(RawFeature[] known) =>
        _rows.Select((row, position) =>
        {
            if (position == 0 && row?.Count == _columns.Length)
                FeaturesOf(row, known);
            return row!;
        });

    private RawFeature[] FeaturesOf(IReadOnlyList<object?> first, RawFeature[]? known)
    {
        RawFeature[] features =
        [
            .. _columns.SelectMany(
                IEnumerable<RawFeature> (name, column) =>
                    first[column] is Array slots
                        ? Enumerable
                            .Range(0, slots.Length)
                            .Select(slot => new RawFeature($"{name}[{slot}]", CellType.Number, name))
                        : [new(name, CellType.Number)]
            ),
        ];
        string[] names = Array.ConvertAll(features, feature => feature.Name);
        RawFeature.RequireNames(names, "columnNames");
        return known is null ? features
            : names.SequenceEqual(known.Select(feature => feature.Name)) ? known
            : throw new ArgumentException(
                $"The table has {Text.Join(names)}, but the model has {Text.Join(known.Select(feature => feature.Name))}. "
                    + "Give the same columns in the same order."
            );
    }
}
