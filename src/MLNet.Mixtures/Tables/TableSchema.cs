using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Tables;

/// <summary>Finds and names the features in the columns of training rows.</summary>
internal static class TableSchema
{
    /// <summary>The annotation that gives the first and last slot of each one-hot run.</summary>
    private const string OneHotRanges = "CategoricalSlotRanges";

    /// <summary>
    /// A slot goes by its own name, unless that is missing or another feature has it. Then it goes by its position.
    /// </summary>
    public static (TableColumns Columns, RawFeature[] Features) Of(DataViewSchema schema, IEnumerable<string> names)
    {
        var found = names.Select(name => Read(schema[name])).ToArray();
        var uses = found
            .SelectMany(each => each.Names)
            .Concat(found.Where(each => each.Column.Segments.Length > 1).Select(each => each.Column.Name))
            .ToLookup(name => name);
        return (
            new(Array.ConvertAll(found, each => each.Column)),
            [
                .. found.SelectMany(each =>
                    each.Column.IsVector
                        ? each.Column.Segments.Zip(each.Names, (segment, name) =>
                            new RawFeature(
                                name != "" && uses[name].Count() == 1 ? name : $"{each.Column.Name}[{segment.Start}]",
                                segment.IsOneHot ? CellType.Text : CellType.Number,
                                segment.IsOneHot ? null : each.Column.Name
                            )
                        )
                        : [new RawFeature(each.Column.Name, each.Column.Type)]
                ),
            ]
        );
    }

    /// <summary>The names that a vector's slots had in training, as far as its features and their levels tell them.</summary>
    public static string[] SlotNames(TableColumn column, IEnumerable<RawFeature> features) =>
        [
            .. column
                .Segments.Zip(features, (segment, feature) =>
                    !segment.IsOneHot ? [feature.Name]
                    : column.Segments.Length == 1 ? segment.Levels
                    : Array.ConvertAll(segment.Levels, level => $"{feature.Name}.{level}")
                )
                .SelectMany(names => names),
        ];

    private static (TableColumn Column, string[] Names) Read(DataViewSchema.Column column)
    {
        if (column.Type is not VectorDataViewType { Size: var size })
            return (new(column.Name, TableColumn.TypeOf(column), [], TableColumn.HasBareKeys(column)), [column.Name]);

        string[] slots = InputColumns.FeatureNames(column) ?? [.. Enumerable.Repeat("", size)];
        Dictionary<int, int> ends = OneHotEnds(column);
        List<(Segment Segment, string Name)> features = [];
        for (int start = 0; start < size; start = features[^1].Segment.End)
        {
            features.Add(
                ends.TryGetValue(start, out int end) && end > start && end <= size
                    ? OneHot(start, slots[start..end], end - start == size ? column.Name : null)
                    : (new(start, []), slots[start])
            );
        }

        return (
            new(column.Name, CellType.Number, [.. features.Select(each => each.Segment)]),
            [.. features.Select(each => each.Name)]
        );
    }

    /// <summary>
    /// Concatenating names a run's slots as in "Island.Biscoe". A run that is a column of its own has bare levels.
    /// </summary>
    private static (Segment, string) OneHot(int start, string[] slots, string? column)
    {
        string prefix = column is null ? slots[0][..(slots[0].IndexOf('.', StringComparison.Ordinal) + 1)] : "";
        if (!slots.All(slot => slot.StartsWith(prefix, StringComparison.Ordinal)))
            prefix = "";
        string[] levels = Array.ConvertAll(slots, slot => slot[prefix.Length..]);
        bool areUsable = !levels.Contains("") && levels.Distinct().Count() == levels.Length;
        return (
            new(start, areUsable ? levels : [.. levels.Select((_, slot) => FormattableString.Invariant($"{slot}"))]),
            column ?? prefix.TrimEnd('.')
        );
    }

    private static Dictionary<int, int> OneHotEnds(DataViewSchema.Column column)
    {
        VBuffer<int> ranges = default;
        if (column.Annotations.Schema.GetColumnOrNull(OneHotRanges)?.Type.RawType == typeof(VBuffer<int>))
            column.Annotations.GetValue(OneHotRanges, ref ranges);
        return ranges
            .DenseValues()
            .Chunk(2)
            .DistinctBy(range => range[0])
            .ToDictionary(range => range[0], range => range[^1] + 1);
    }
}
