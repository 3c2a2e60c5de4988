using System.Globalization;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Data;

/// <summary>The cells of a row as the core library takes them, and their raw values.</summary>
internal static class Cells
{
    /// <summary>The row with each array of numbers laid out as its slots.</summary>
    public static IReadOnlyList<object?> Flatten(IReadOnlyList<object?> row) =>
        row.Any(cell => cell is Array) ? [.. row.SelectMany(cell => cell is Array slots ? slots.Cast<object?>() : [cell])] : row;

    /// <summary>Null if the cell is missing.</summary>
    public static CellType? TypeOf(object? cell, string name) =>
        cell switch
        {
            null or DBNull or "" or double.NaN or float.NaN => null,
            string or char or Enum => CellType.Text,
            bool => CellType.Flag,
            double or float or decimal or int or long or short or sbyte or uint or ulong or ushort or byte => CellType.Number,
            _ => throw new ArgumentException(
                $"'{name}' has a {cell.GetType().Name}, "
                    + "but a cell must be a number, a bool, text, an enum or an array of numbers. "
                    + (
                        cell is DateTime or DateTimeOffset or DateOnly or TimeSpan or TimeOnly
                            ? "Turn it into a number, such as days since some date."
                            : "Convert it to one of those, or leave the column out."
                    )
            ),
        };

    /// <summary>The raw value of a cell, which must be of its feature's type. Text is noted if there is a place for it.</summary>
    public static double RawValue(object? cell, RawFeature feature, LevelTexts? texts = null) =>
        TypeOf(cell, feature.Name) switch
        {
            null => double.NaN,
            var type when type != feature.Type => throw new ArgumentException(
                FormattableString.Invariant(
                    $"'{feature.Name}' holds {Describe(feature.Type)}, but has the {cell!.GetType().Name} '{cell}'. "
                ) + "Give a column one type, with null for what is missing."
            ),
            CellType.Text => texts?.Add(cell!.ToString()) ?? LevelKey.Of(cell!.ToString()),
            _ => Convert.ToDouble(cell, CultureInfo.InvariantCulture),
        };

    /// <summary>A cell as results give it: a double, a bool or text.</summary>
    public static object Shown(RawFeature feature, double raw, object? cell) =>
        feature.Type switch
        {
            CellType.Text => $"{cell}",
            CellType.Flag => raw != 0,
            _ => (object)raw,
        };

    public static string Describe(CellType type) =>
        type switch
        {
            CellType.Number => "numbers",
            CellType.Flag => "flags",
            _ => "text",
        };

    public static void RequireWidth(int cells, IReadOnlyList<RawFeature> features, string row)
    {
        if (cells != features.Count)
        {
            throw new ArgumentException(
                $"{row} has {Text.Count(cells, "value")}, "
                    + $"but the features are {Text.Join(features.Select(feature => feature.Name))}. "
                    + "Give one for each, in that order, with null for what is missing."
            );
        }
    }
}
