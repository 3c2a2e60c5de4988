using System.Globalization;
using System.Text.RegularExpressions;

namespace MLNet.Mixtures.Common;

/// <summary>Pieces of summaries and messages, the same under every culture.</summary>
internal static partial class Text
{
    /// <summary>More items than this would hide the rest of a message.</summary>
    private const int LongestList = 8;

    /// <summary>
    /// Text that may hold the user's, with escapes for what could break a line, turn it round or not be printed. No name or
    /// level can then pass for a line of a report.
    /// </summary>
    public static string Escaped(string text) =>
        Unprintable()
            .Replace(text, match => match.Value switch
                {
                    "\n" => @"\n",
                    "\r" => @"\r",
                    "\t" => @"\t",
                    var other => $@"\u{(int)other[0]:X4}",
                });

    /// <summary>Joins lines, each of them <see cref="Escaped"/>, and indents all but the first.</summary>
    public static string Lines(IEnumerable<string> lines, string indent = "") =>
        string.Join(Environment.NewLine + indent, lines.Select(Escaped));

    public static string List(double[] values) =>
        $"({Join(values.Select(value => value.ToString("G5", CultureInfo.InvariantCulture)))})";

    public static string Join<T>(IEnumerable<T> items)
    {
        T[] all = [.. items];
        return Escaped(string.Join(", ", all.Take(LongestList)))
            + (all.Length > LongestList ? $" and {all.Length - LongestList} more" : "");
    }

    /// <summary>A number to so many significant digits, with an exponent only if it is vast or minute.</summary>
    public static string Number(double value, int digits = 3)
    {
        if (Math.Abs(value) is not (>= 1e-5 and < 1e15))
            return (value + 0.0).ToString($"G{digits}", CultureInfo.InvariantCulture);

        int decimals = Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value))));
        return value.ToString($"0.{new string('#', decimals)}", CultureInfo.InvariantCulture);
    }

    /// <summary>"1.5 to 4.2", with digits enough to show the difference.</summary>
    public static string Range(double low, double high)
    {
        int digits = DigitsFor(Math.Max(Math.Abs(low), Math.Abs(high)), high - low);
        return $"{Number(low, digits)} to {Number(high, digits)}";
    }

    /// <summary>The significant digits that show two of a difference beside a value, and at least three.</summary>
    public static int DigitsFor(double value, double difference) =>
        Math.Abs(value / difference) is > 10 and < 1e13 and var ratio ? 2 + (int)Math.Ceiling(Math.Log10(ratio)) : 3;

    /// <summary>A number rounded to a power of ten that is at most a twentieth of a positive spread.</summary>
    public static double Rounded(double value, double spread)
    {
        double step = Math.Pow(10, Math.Floor(Math.Log10(spread / 20)));
        return Math.Round(value / step) * step + 0.0;
    }

    /// <summary>A number <see cref="Rounded"/>, so that what is nothing beside the spread reads as 0.</summary>
    public static string Beside(double value, double spread) =>
        spread is > 0 and < double.PositiveInfinity
            ? Number(Rounded(value, spread), Math.Clamp(4 + (int)Math.Log10(1 + Math.Abs(value / spread)), 1, 15))
            : Number(value, 6);

    /// <summary>A share as a whole percentage. One that would round to 0 or 100 without being so keeps a decimal.</summary>
    public static string Percent(double share) =>
        (100 * share).ToString(share is < 0.01 or > 0.99 ? "0.#" : "0", CultureInfo.InvariantCulture) + "%";

    /// <summary>People count clusters from 1, as <c>PredictedLabel</c> does.</summary>
    public static string Cluster(int position) => string.Create(CultureInfo.InvariantCulture, $"Cluster {position + 1}");

    /// <summary>"a", "a or b", or "a, b or c".</summary>
    public static string Either<T>(IReadOnlyList<T> items) =>
        items.Count > 1 ? $"{string.Join(", ", items.SkipLast(1))} or {items[^1]}" : string.Concat(items);

    /// <summary>A number, a flag, or text in quotes.</summary>
    public static string Cell(object cell, int digits = 3) =>
        cell switch
        {
            double number => Number(number, digits),
            bool flag => flag ? "true" : "false",
            _ => Escaped($"'{cell}'"),
        };

    /// <summary>The same without the quotes, where nothing stands beside it.</summary>
    public static string Bare(object cell) => cell as string ?? Cell(cell, digits: 5);

    /// <summary>"1 row" or "2 rows".</summary>
    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>A feature's position, and its name if it has one.</summary>
    public static string Feature(int feature, IReadOnlyList<string>? names) =>
        names?[feature] is { Length: > 0 } name ? $"feature {feature} ({Cell(name)})" : $"feature {feature}";

    /// <summary>A feature's name, or else its position as a slot.</summary>
    public static string Name(int feature, IReadOnlyList<string>? names) =>
        names?[feature] is { Length: > 0 } name ? name : $"Features[{feature}]";

    /// <summary>Control characters, separators of lines and paragraphs, changes of direction, and halves of surrogate pairs.</summary>
    [GeneratedRegex(@"[\p{Cc}\u2028-\u202E\u2066-\u2069]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]")]
    private static partial Regex Unprintable();
}
