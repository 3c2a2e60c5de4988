using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.Mixtures;

/// <summary>
/// The values that a label column's keys stand for, kept as invariant text so that they can be saved and put on the
/// prediction.
/// </summary>
internal sealed record LabelNames(string TypeName, IReadOnlyList<string> Values)
{
    private const string TextType = "String";

    private static readonly Kind[] Kinds =
    [
        Kind.Of<ReadOnlyMemory<char>>(TextType, TextDataViewType.Instance, value => value.ToString(), text => text.AsMemory()),
        Kind.Of<bool>(nameof(Boolean), BooleanDataViewType.Instance, value => value.ToString(), bool.Parse),
        Kind.Of<DateTime>(
            nameof(DateTime),
            DateTimeDataViewType.Instance,
            value => value.ToString("O"),
            text => DateTime.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind)
        ),
        Kind.Of<DateTimeOffset>(DateTimeOffsetDataViewType.Instance, "O"),
        Kind.Of<TimeSpan>(TimeSpanDataViewType.Instance, "c"),
        Kind.Of<float>(NumberDataViewType.Single),
        Kind.Of<double>(NumberDataViewType.Double),
        Kind.Of<sbyte>(NumberDataViewType.SByte),
        Kind.Of<short>(NumberDataViewType.Int16),
        Kind.Of<int>(NumberDataViewType.Int32),
        Kind.Of<long>(NumberDataViewType.Int64),
        Kind.Of<byte>(NumberDataViewType.Byte),
        Kind.Of<ushort>(NumberDataViewType.UInt16),
        Kind.Of<uint>(NumberDataViewType.UInt32),
        Kind.Of<ulong>(NumberDataViewType.UInt64),
    ];

    /// <summary>
    /// Null if the column's keys stand for nothing. Components beyond the labels are given names, which only text
    /// allows.
    /// </summary>
    public static LabelNames? Of(DataViewSchema.Column label, int components)
    {
        if (
            label.Annotations.Schema.GetColumnOrNull(ScoreAnnotations.KeyValues)?.Type
                is not VectorDataViewType { ItemType: var type }
            || Array.Find(Kinds, kind => kind.Type.Equals(type)) is not { } kind
        )
        {
            return null;
        }

        string[] values = kind.Read(label);
        return values.Length >= components || kind.Name == TextType
            ? new(
                kind.Name,
                [.. values, .. Enumerable.Range(0, components).Skip(values.Length).Select(ClusteringScoring.ClusterName)]
            )
            : throw InputColumns.Mismatch(
                "label",
                label.Name,
                $"{components} keys, one for each cluster",
                $"{values.Length}",
                "Leave NumberOfClusters unset, or use text labels so that the extra clusters can be named"
            );
    }

    public static LabelNames Load(ArchiveReader reader)
    {
        var names = new LabelNames(reader.ReadText(), reader.ReadList(reader.ReadText));
        ArchiveReader.Require(Array.Exists(Kinds, kind => kind.Name == names.TypeName), "its labels are of no known type");
        return names;
    }

    public void Save(ArchiveWriter writer)
    {
        writer.WriteText(TypeName);
        writer.WriteList(Values, writer.WriteText);
    }

    public void AddTo(DataViewSchema.Annotations.Builder builder) =>
        Array.Find(Kinds, kind => kind.Name == TypeName)!.Write(builder, Values);

    private sealed record Kind(
        string Name,
        PrimitiveDataViewType Type,
        Func<DataViewSchema.Column, string[]> Read,
        Action<DataViewSchema.Annotations.Builder, IEnumerable<string>> Write
    )
    {
        public static Kind Of<T>(PrimitiveDataViewType type, string? format = null)
            where T : IFormattable, IParsable<T> =>
            Of<T>(
                typeof(T).Name,
                type,
                value => value.ToString(format, CultureInfo.InvariantCulture),
                text => T.Parse(text, CultureInfo.InvariantCulture)
            );

        public static Kind Of<T>(string name, PrimitiveDataViewType type, Func<T, string> format, Func<string, T> parse) =>
            new(
                name,
                type,
                column =>
                {
                    VBuffer<T> values = default;
                    column.GetKeyValues(ref values);
                    return [.. values.DenseValues().Select(format)];
                },
                (builder, texts) => builder.WithVector<T>(ScoreAnnotations.KeyValues, type, [.. texts.Select(parse)])
            );
    }
}
