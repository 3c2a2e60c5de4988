using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Interop;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Tables;

/// <summary>A copy of each input column that can have missing values, with those filled in. A key's copy is text.</summary>
/// <param name="suffix">Ends the copies' names.</param>
internal sealed class ImputedColumns(string suffix)
{
    public IEnumerable<SchemaShape.Column> Shapes(IEnumerable<SchemaShape.Column> inputs) =>
        from input in inputs
        where input.IsKey || CanBeMissing(input.ItemType)
        select input.IsKey
            ? Bridge.Shape(input.Name + suffix, TextDataViewType.Instance)
            : ScoreAnnotations.ShapeLike(input, input.Name + suffix);

    public IEnumerable<DataViewSchema.DetachedColumn> Columns(DataViewSchema.Column[] inputs) =>
        from input in inputs
        where CanBeMissing(InputColumns.ItemTypeOf(input.Type))
        select input.Type is KeyDataViewType
            ? new(input.Name + suffix, TextDataViewType.Instance)
            : ScoreAnnotations.ColumnLike(input, input.Name + suffix);

    /// <param name="row">The cursor.</param>
    /// <param name="columns">How each column is read.</param>
    /// <param name="inputs">Those columns in the cursor's schema.</param>
    /// <param name="scored">Scores the present row, unless that is done.</param>
    public static IEnumerable<Delegate> Getters(
        DataViewRow row,
        TableColumn[] columns,
        DataViewSchema.Column[] inputs,
        Func<TableScorer> scored
    )
    {
        for (int c = 0, feature = 0; c < columns.Length; feature += columns[c++].FeatureCount)
        {
            DataViewType item = InputColumns.ItemTypeOf(inputs[c].Type);
            if (item == NumberDataViewType.Single)
                yield return Numbers<float>(row, columns[c], inputs[c], feature, scored);
            else if (item == NumberDataViewType.Double)
                yield return Numbers<double>(row, columns[c], inputs[c], feature, scored);
            else if (CanBeMissing(item))
                yield return Text(TableReader.TextGetter(row, inputs[c]), feature, scored);
        }
    }

    private static bool CanBeMissing(DataViewType item) =>
        item is TextDataViewType or KeyDataViewType || InputColumns.IsReal(item);

    private static ValueGetter<ReadOnlyMemory<char>> Text(
        Func<ReadOnlyMemory<char>> read,
        int feature,
        Func<TableScorer> scored
    ) => (ref text) => text = (scored().Imputed(feature) as string ?? read().ToString()).AsMemory();

    private static Delegate Numbers<T>(
        DataViewRow row,
        TableColumn column,
        DataViewSchema.Column input,
        int first,
        Func<TableScorer> scored
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T Number(int feature) => T.CreateTruncating(scored().Imputed(feature) as double? ?? scored().Row[feature]);
        if (!column.IsVector)
            return new ValueGetter<T>((ref value) => value = Number(first));

        var (read, slots) = (NumberGetters.Slots(row, input), new double[column.Segments[^1].End]);
        return new ValueGetter<VBuffer<T>>(
            (ref values) =>
            {
                read(slots);
                var editor = VBufferEditor.Create(ref values, slots.Length);
                foreach (var (i, (start, levels)) in column.Segments.Index())
                {
                    string? level = levels is [] ? null : scored().Imputed(first + i) as string;
                    if (levels is [])
                        editor.Values[start] = Number(first + i);
                    for (int slot = 0; slot < levels.Length; slot++)
                    {
                        editor.Values[start + slot] = T.CreateTruncating(
                            level is null ? slots[start + slot]
                            : level == levels[slot] ? 1
                            : 0
                        );
                    }
                }

                values = editor.Commit();
            }
        );
    }
}
