using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Interop;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.Mixtures.Columns;

/// <summary>
/// Finds the input columns, in a schema or in its shape, and says what is wrong with them and what would mend it.
/// </summary>
internal static class InputColumns
{
    public static DataViewType ItemTypeOf(DataViewType type) => (type as VectorDataViewType)?.ItemType ?? type;

    public static int SizeOf(DataViewType type) => (type as VectorDataViewType)?.Size ?? 1;

    /// <summary>The feature column, which must have <paramref name="size"/> values if that is given.</summary>
    public static DataViewSchema.Column Features(DataViewSchema schema, string name, int? size = null)
    {
        Features(ShapeOf(schema), name);
        DataViewSchema.Column column = schema[name];
        return size is null || SizeOf(column.Type) == size
            ? column
            : throw Mismatch(
                "feature",
                name,
                Text.Count(size.Value, "value"),
                column.Type.ToString(),
                "Build it with the same transforms that the model was trained after"
            );
    }

    public static SchemaShape.Column Features(SchemaShape schema, string name)
    {
        const string Expected = "a known-size vector of Single or Double, or one such number",
            OrMixture = ". To cluster categories as they are, use Clustering.Trainers.Mixture";
        SchemaShape.Column column = Find(
            schema,
            "feature",
            name,
            "Make it with Transforms.Concatenate, or set the feature column's name"
        );
        string? remedy =
            column.IsKey ? "Encode it with Transforms.Conversion.MapKeyToVector" + OrMixture
            : column.ItemType is TextDataViewType
                ? "Make numbers of it with Transforms.Text.FeaturizeText or Transforms.Categorical.OneHotEncoding" + OrMixture
            : !IsReal(column.ItemType) ? "Convert it with Transforms.Conversion.ConvertType"
            : column.Kind == VectorKind.VariableVector ? "Give it a size with [VectorType(n)] or a SchemaDefinition"
            : null;
        return remedy is null ? column : throw Mismatch("feature", name, Expected, Describe(column), remedy);
    }

    public static void Weight(SchemaShape schema, string? name)
    {
        if (
            name is not null
            && Find(schema, "weight", name, "Add it, or leave ExampleWeightColumnName unset") is var column
            && (column.Kind != VectorKind.Scalar || !IsReal(column.ItemType))
        )
        {
            throw Mismatch(
                "weight",
                name,
                "Single or Double",
                Describe(column),
                "Use one number, converted with Transforms.Conversion.ConvertType"
            );
        }
    }

    public static SchemaShape.Column Label(SchemaShape schema, string name)
    {
        SchemaShape.Column column = Find(schema, "label", name, "Add it, or leave LabelColumnName unset");
        return column is { Kind: VectorKind.Scalar, IsKey: true }
            ? column
            : throw Mismatch("label", name, "Key", Describe(column), "Convert it with Transforms.Conversion.MapValueToKey");
    }

    /// <summary>The shape of a schema's visible columns, without annotations, so that one check serves both.</summary>
    public static SchemaShape ShapeOf(DataViewSchema schema) =>
        new(
            schema
                .Where(column => !column.IsHidden)
                .Select(column =>
                {
                    DataViewType item = ItemTypeOf(column.Type);
                    return Bridge.Shape(
                        column.Name,
                        item is KeyDataViewType ? NumberDataViewType.UInt32 : item,
                        column.Type is not VectorDataViewType vector ? VectorKind.Scalar
                            : vector.IsKnownSize ? VectorKind.Vector
                            : VectorKind.VariableVector,
                        isKey: item is KeyDataViewType
                    );
                })
        );

    /// <summary>The slot names of a feature column, or the name of a scalar one; null if it has none.</summary>
    public static string[]? FeatureNames(DataViewSchema.Column features)
    {
        if (features.Type is not VectorDataViewType)
            return [features.Name];
        if (!features.HasSlotNames())
            return null;

        VBuffer<ReadOnlyMemory<char>> names = default;
        features.GetSlotNames(ref names);
        return [.. names.DenseValues().Select(name => name.ToString())];
    }

    /// <summary>Says so if a column's slot names come in another order than those that a model knows.</summary>
    public static string? OrderFault(DataViewSchema.Column column, IReadOnlyList<string>? known) =>
        known is not null && FeatureOrder.Conflict(known, FeatureNames(column)) is { } conflict
            ? FeatureOrder.Describe($"Column '{column.Name}' has", conflict)
            : null;

    public static void RequireOrder(DataViewSchema.Column column, IReadOnlyList<string>? known)
    {
        if (OrderFault(column, known) is { } fault)
            throw SchemaError(fault);
    }

    /// <summary>The exception that ML.NET's own trainers throw, with a remedy added.</summary>
    public static ArgumentOutOfRangeException Mismatch(string role, string name, string expected, string? found, string remedy) =>
        SchemaError($"Schema mismatch for {role} column '{name}': expected {expected}, got {found}. {remedy}.");

    private static ArgumentOutOfRangeException SchemaError(string message, string parameter = "inputSchema") =>
        new(parameter, message);

    public static bool IsReal(DataViewType type) => type == NumberDataViewType.Single || type == NumberDataViewType.Double;

    public static SchemaShape.Column Find(SchemaShape schema, string role, string name, string remedy) =>
        schema.LastOrDefault(column => column.Name == name) is { Name: not null } found
            ? found
            : throw SchemaError(
                $"Could not find {role} column '{name}' among {Text.Join(schema.Select(column => $"'{column.Name}'"))}. "
                    + $"{remedy}."
            );

    public static string Describe(SchemaShape.Column column)
    {
        string item = column.IsKey ? "Key" : column.ItemType.ToString()!;
        return column.Kind switch
        {
            VectorKind.Scalar => item,
            VectorKind.Vector => $"Vector<{item}>",
            _ => $"a variable-size Vector<{item}>",
        };
    }
}
