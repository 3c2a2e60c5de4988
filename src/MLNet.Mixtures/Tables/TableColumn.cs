using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Serialization;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.Mixtures.Tables;

/// <summary>The slots of a vector that make one feature: a single number, or a one-hot run with a level for each slot.</summary>
internal sealed record Segment(int Start, string[] Levels)
{
    public bool IsOneHot => Levels.Length > 0;

    public int End => Start + Math.Max(1, Levels.Length);
}

/// <summary>
/// One input column of a table, and how its features are read. It is saved with the model, since the rows to score may
/// lack the annotations that the training rows had.
/// </summary>
/// <param name="Name">Its name.</param>
/// <param name="Type">What its cells hold. A key is text.</param>
/// <param name="Segments">The features of a vector; empty for a scalar.</param>
/// <param name="IsBareKey">Whether it is a key that stands for nothing, whose number is its level.</param>
internal sealed record TableColumn(string Name, CellType Type, Segment[] Segments, bool IsBareKey = false)
{
    private const string Role = "input";

    public bool IsVector => Segments.Length > 0;

    public int FeatureCount => Math.Max(1, Segments.Length);

    /// <summary>Checks that a column is of a type that a table can have.</summary>
    public static SchemaShape.Column Check(SchemaShape schema, string name)
    {
        SchemaShape.Column column = InputColumns.Find(schema, Role, name, "Check its spelling and case");
        string? remedy = column switch
        {
            { Kind: VectorKind.Scalar }
                when column.IsKey || column.ItemType is NumberDataViewType or BooleanDataViewType or TextDataViewType => null,
            { Kind: VectorKind.Scalar, ItemType: DateTimeDataViewType or DateTimeOffsetDataViewType or TimeSpanDataViewType } =>
                "Make a number of it, such as days since some date, with Transforms.CustomMapping",
            { Kind: VectorKind.Scalar } =>
                "Make numbers of it with Transforms.CustomMapping, or with ExtractPixels if it is an image",
            { IsKey: true } => "Encode it with Transforms.Conversion.MapKeyToVector",
            { ItemType: TextDataViewType } => "Load each slot as a column, "
                + "or encode it with Transforms.Categorical.OneHotEncoding or Transforms.Text.FeaturizeText",
            { ItemType: not NumberDataViewType } => "Convert it with Transforms.Conversion.ConvertType",
            { Kind: VectorKind.VariableVector } => "Give it a size with [VectorType(n)] or a SchemaDefinition",
            _ => null,
        };
        return remedy is null
            ? column
            : throw InputColumns.Mismatch(
                Role,
                name,
                "a number, a Boolean, text, a key or a known-size vector of numbers",
                InputColumns.Describe(column),
                remedy
            );
    }

    public static CellType TypeOf(DataViewSchema.Column column) =>
        column.Type switch
        {
            TextDataViewType or KeyDataViewType => CellType.Text,
            BooleanDataViewType => CellType.Flag,
            _ => CellType.Number,
        };

    public static bool HasBareKeys(DataViewSchema.Column column) => column.Type is KeyDataViewType && !LabelNames.AreIn(column);

    public static TableColumn Load(ArchiveReader reader)
    {
        var (name, type, end) = (reader.ReadName(), reader.ReadEnum<CellType>(), 0);
        Segment Next()
        {
            var segment = new Segment(end, [.. reader.ReadList(reader.ReadText)]);
            end = segment.End;
            return segment;
        }

        return new(name, type, [.. reader.ReadList(Next)], reader.ReadFlag());
    }

    public void Save(ArchiveWriter writer)
    {
        writer.WriteText(Name);
        writer.Write(Type);
        writer.WriteList(Segments, segment => writer.WriteList(segment.Levels, writer.WriteText));
        writer.Write(IsBareKey);
    }

    /// <summary>The types of its features.</summary>
    public IEnumerable<CellType> FeatureTypes() =>
        IsVector ? Segments.Select(segment => segment.IsOneHot ? CellType.Text : CellType.Number) : [Type];

    /// <summary>
    /// The column among rows to score, which must hold what it held in training. Any numeric type will do for another.
    /// </summary>
    public DataViewSchema.Column In(DataViewSchema schema, SchemaShape shape)
    {
        Check(shape, Name);
        DataViewSchema.Column column = schema[Name];
        bool suits = IsVector
            ? column.Type is VectorDataViewType vector && vector.Size == Segments[^1].End
            : column.Type is not VectorDataViewType && TypeOf(column) == Type && HasBareKeys(column) == IsBareKey;
        return suits
            ? column
            : throw InputColumns.Mismatch(
                Role,
                Name,
                IsVector ? $"a vector of {Text.Count(Segments[^1].End, "number")}"
                    : IsBareKey ? "a key that stands for no values"
                    : Type == CellType.Text ? "text, or a key that stands for values"
                    : Cells.Describe(Type),
                column.Type.ToString(),
                "Load and transform it as the training rows were"
            );
    }
}
