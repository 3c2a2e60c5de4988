using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures.Columns;

/// <summary>
/// The values that a label column's keys stand for, kept as invariant text so that they can be saved and put on the
/// prediction.
/// </summary>
internal sealed record LabelNames(string TypeName, IReadOnlyList<string> Values)
{
    private const string TextType = "String",
        KeyType = "Key";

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
        if (KindOf(label) is not { } kind)
            return null;

        KeyValues keys = kind.Read(label);
        string[] values = [.. Enumerable.Range(1, keys.Count).Select(key => keys[key])];
        return values.Length >= components || kind.Name == TextType
            ? new(kind.Name, [.. values, .. Enumerable.Range(0, components).Skip(values.Length).Select(Text.Cluster)])
            : throw InputColumns.Mismatch(
                "label",
                label.Name,
                $"{components} keys, one for each cluster",
                $"{values.Length}",
                "Leave NumberOfClusters unset, or use text labels so that the extra clusters can be named"
            );
    }

    /// <summary>Whether a column's keys stand for values.</summary>
    public static bool AreIn(DataViewSchema.Column keys) => KindOf(keys) is not null;

    /// <summary>Those values; null if there are none.</summary>
    public static KeyValues? ValuesOf(DataViewSchema.Column keys) => KindOf(keys)?.Read(keys);

    public static LabelNames Load(ArchiveReader reader)
    {
        var names = new LabelNames(reader.ReadText(), reader.ReadList(reader.ReadText));
        ArchiveReader.Require(KindNamed(names.TypeName) is not null, "its labels are of no known type");
        return names;
    }

    public void Save(ArchiveWriter writer)
    {
        writer.WriteText(TypeName);
        writer.WriteList(Values, writer.WriteText);
    }

    /// <summary>Those of a model that has only so many components.</summary>
    public LabelNames Take(int components) => this with { Values = [.. Values.Take(components)] };

    public void AddTo(DataViewSchema.Annotations.Builder builder) => KindNamed(TypeName)!.Write(builder, Values);

    /// <summary>
    /// The component that each key of a later batch's column stands for, counting both from 0. Another encoding may
    /// have numbered the same values differently, so only keys that stand for nothing are taken by their numbers.
    /// </summary>
    public Func<int, int>? ComponentsOf(DataViewSchema.Column label)
    {
        if (ValuesOf(label) is not { } values)
            return null;

        var known = Values.Index().DistinctBy(each => each.Item).ToDictionary(each => each.Item, each => each.Index);
        return key =>
            known.TryGetValue(values[key + 1], out int component)
                ? component
                : throw new ArgumentException(
                    $"A row of the batch has the label '{values[key + 1]}', but the model knows only "
                        + $"{Text.Join(Values.Select(value => $"'{value}'"))}. "
                        + "An update adds no cluster, so leave such rows unlabelled, or fit afresh."
                );
    }

    private static Kind? KindOf(DataViewSchema.Column label) =>
        (label.Annotations.Schema.GetColumnOrNull(ScoreAnnotations.KeyValues)?.Type as VectorDataViewType)?.ItemType switch
        {
            KeyDataViewType key => Kind.OfKeys(key),
            var type => Array.Find(Kinds, kind => kind.Type.Equals(type)),
        };

    /// <summary>
    /// Keys that stand for other keys are named as in "Key UInt32 5": by the type that holds them, and their count.
    /// </summary>
    private static Kind? KindNamed(string name) =>
        name.Split(' ') is [KeyType, var holder, var count]
        && KindNamed(holder)?.Type.RawType is { } raw
        && KeyDataViewType.IsValidDataType(raw)
        && ulong.TryParse(count, NumberStyles.None, CultureInfo.InvariantCulture, out ulong keys)
        && keys > 0
            ? Kind.OfKeys(new KeyDataViewType(raw, keys))
            : Array.Find(Kinds, kind => kind.Name == name);

    private sealed record Kind(
        string Name,
        PrimitiveDataViewType Type,
        Func<DataViewSchema.Column, KeyValues> Read,
        Action<DataViewSchema.Annotations.Builder, IEnumerable<string>> Write
    )
    {
        public static Kind OfKeys(KeyDataViewType type) =>
            System.Type.GetTypeCode(type.RawType) switch
            {
                TypeCode.Byte => Of<byte>(type),
                TypeCode.UInt16 => Of<ushort>(type),
                TypeCode.UInt32 => Of<uint>(type),
                _ => Of<ulong>(type),
            } with
            {
                Name = FormattableString.Invariant($"{KeyType} {type.RawType.Name} {type.Count}"),
            };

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
                    return KeyValues.Of(values, format);
                },
                (builder, texts) => builder.WithVector<T>(ScoreAnnotations.KeyValues, type, [.. texts.Select(parse)])
            );
    }
}
