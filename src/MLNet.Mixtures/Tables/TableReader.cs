using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Tables;

/// <summary>Reads the raw values of a table's features from one cursor.</summary>
internal sealed class TableReader
{
    private readonly Action<double[]>[] _readers;
    private readonly LevelTexts[]? _texts;
    private readonly DataViewRow _row;
    private readonly ReadOnlyMemory<char>[] _lastTexts;
    private long _position = long.MinValue;

    /// <param name="row">The cursor.</param>
    /// <param name="columns">How each column is read.</param>
    /// <param name="inputs">Those columns in the cursor's schema.</param>
    /// <param name="texts">Where each feature's text is to be noted, if anywhere.</param>
    public TableReader(DataViewRow row, TableColumn[] columns, DataViewSchema.Column[] inputs, LevelTexts[]? texts = null)
    {
        (_row, _texts, _readers) = (row, texts, new Action<double[]>[columns.Length]);
        _lastTexts = new ReadOnlyMemory<char>[columns.Sum(column => column.FeatureCount)];
        for (int c = 0, feature = 0; c < columns.Length; feature += columns[c++].FeatureCount)
        {
            _readers[c] = columns[c].IsVector
                ? Vector(row, inputs[c], columns[c].Segments, feature)
                : Scalar(row, inputs[c], feature);
        }
    }

    /// <summary>Reads text, or what a key stands for, or else its number. A missing key is empty.</summary>
    public static Func<ReadOnlyMemory<char>> TextGetter(DataViewRow row, DataViewSchema.Column column)
    {
        if (column.Type is KeyDataViewType { Count: var count })
        {
            var (number, values, bare) = (NumberGetters.Scalar(row, column), LabelNames.ValuesOf(column), new char[20]);
            return () =>
                number() is var key && (key < 1 || key > count) ? default
                : values is not null ? values[(int)key].AsMemory()
                : bare.AsMemory(
                    0,
                    ((ulong)key).TryFormat(bare, out int length, provider: CultureInfo.InvariantCulture) ? length : 0
                );
        }

        var (getter, text) = (row.GetGetter<ReadOnlyMemory<char>>(column), default(ReadOnlyMemory<char>));
        return () =>
        {
            getter(ref text);
            return text;
        };
    }

    /// <summary>The position within a one-hot run of its first slot that is set; −1 if none is.</summary>
    public static int HotSlot(ReadOnlySpan<double> run)
    {
        for (int slot = 0; slot < run.Length; slot++)
        {
            if (Math.Abs(run[slot]) > 0)
                return slot;
        }

        return -1;
    }

    public void Read(double[] raw)
    {
        foreach (Action<double[]> read in _readers)
            read(raw);
    }

    /// <summary>Reads the row unless it is the one last read, and says whether it did.</summary>
    public bool ReadIfMoved(double[] raw)
    {
        if (_row.Position == _position)
            return false;

        Read(raw);
        _position = _row.Position;
        return true;
    }

    /// <summary>A feature's text in the row last read, if it has some.</summary>
    public string TextOf(int feature) => _lastTexts[feature].ToString();

    private double KeyOf(ReadOnlyMemory<char> text, int feature)
    {
        _lastTexts[feature] = text;
        return _texts?[feature].Add(text.Span) ?? LevelKey.Of(text.Span);
    }

    private Action<double[]> Scalar(DataViewRow row, DataViewSchema.Column column, int feature)
    {
        switch (TableColumn.TypeOf(column))
        {
            case CellType.Text:
                Func<ReadOnlyMemory<char>> text = TextGetter(row, column);
                return raw => raw[feature] = KeyOf(text(), feature);
            case CellType.Flag:
                var (getter, flag) = (row.GetGetter<bool>(column), false);
                return raw =>
                {
                    getter(ref flag);
                    raw[feature] = flag ? 1 : 0;
                };
            default:
                Func<double> number = NumberGetters.Scalar(row, column);
                return raw => raw[feature] = number();
        }
    }

    private Action<double[]> Vector(DataViewRow row, DataViewSchema.Column column, Segment[] segments, int first)
    {
        var (read, slots) = (NumberGetters.Slots(row, column), new double[segments[^1].End]);
        return raw =>
        {
            read(slots);
            for (int i = 0; i < segments.Length; i++)
            {
                var (start, levels) = segments[i];
                raw[first + i] =
                    levels.Length == 0 ? slots[start]
                    : HotSlot(slots.AsSpan(start, levels.Length)) is >= 0 and int hot ? KeyOf(levels[hot].AsMemory(), first + i)
                    : double.NaN;
            }
        };
    }
}
