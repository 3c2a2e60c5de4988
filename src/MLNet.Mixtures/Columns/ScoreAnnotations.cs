using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Interop;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.Mixtures.Columns;

/// <summary>The annotations that ML.NET's own trainers put on their outputs, and the shapes that promise them.</summary>
internal static class ScoreAnnotations
{
    public const string SlotNames = "SlotNames",
        KeyValues = "KeyValues";

    private const string SetId = "ScoreColumnSetId",
        Task = "ScoreColumnKind",
        Role = "ScoreValueKind";

    public static SchemaShape.Column[] Shapes =>
        [
            Bridge.Shape(SetId, NumberDataViewType.UInt32, isKey: true),
            Bridge.Shape(Task, TextDataViewType.Instance),
            Bridge.Shape(Role, TextDataViewType.Instance),
        ];

    public static SchemaShape.Column SlotNamesShape => Bridge.Shape(SlotNames, TextDataViewType.Instance, VectorKind.Vector);

    /// <summary>The outputs of one trainer share an id that is above any already in the input.</summary>
    public static DataViewSchema.Annotations.Builder Of(DataViewSchema input, string task, string role)
    {
        uint highest = 0;
        foreach (
            var column in input.Where(column => column.Annotations.Schema.GetColumnOrNull(SetId)?.Type.RawType == typeof(uint))
        )
        {
            uint id = 0;
            column.Annotations.GetValue(SetId, ref id);
            highest = Math.Max(highest, id);
        }

        var builder = new DataViewSchema.Annotations.Builder();
        builder.AddPrimitiveValue(SetId, new KeyDataViewType(typeof(uint), int.MaxValue), highest + 1);
        builder.AddPrimitiveValue(Task, TextDataViewType.Instance, task.AsMemory());
        builder.AddPrimitiveValue(Role, TextDataViewType.Instance, role.AsMemory());
        return builder;
    }

    public static DataViewSchema.Annotations.Builder WithVector<T>(
        this DataViewSchema.Annotations.Builder builder,
        string name,
        PrimitiveDataViewType type,
        T[] values
    )
    {
        builder.Add(name, new VectorDataViewType(type, values.Length), (ref VBuffer<T> destination) =>
            new VBuffer<T>(values.Length, values).CopyTo(ref destination)
        );
        return builder;
    }

    /// <summary>Slot names alone; no annotations if there are no names.</summary>
    public static DataViewSchema.Annotations Named(IEnumerable<string>? names)
    {
        var builder = new DataViewSchema.Annotations.Builder();
        return (
            names is null
                ? builder
                : builder.WithVector(SlotNames, TextDataViewType.Instance, [.. names.Select(name => name.AsMemory())])
        ).ToAnnotations();
    }

    /// <summary>The promise of <see cref="ColumnLike"/>.</summary>
    public static SchemaShape.Column ShapeLike(SchemaShape.Column column, string name) =>
        Bridge.Shape(
            name,
            column.ItemType,
            column.Kind,
            annotations: column.Annotations.Where(annotation => annotation.Name == SlotNames)
        );

    /// <summary>A column of the same type and slot names.</summary>
    public static DataViewSchema.DetachedColumn ColumnLike(DataViewSchema.Column column, string name) =>
        new(name, column.Type, Named(column.Type is VectorDataViewType ? InputColumns.FeatureNames(column) : null));

    /// <summary>The input's shape with these columns added, each hiding any other of its name.</summary>
    public static SchemaShape Add(this SchemaShape input, IReadOnlyList<SchemaShape.Column> outputs) =>
        new([.. input.Where(column => outputs.All(output => output.Name != column.Name)), .. outputs]);
}
