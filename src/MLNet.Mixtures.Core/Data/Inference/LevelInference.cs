using System.Globalization;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Data;

/// <summary>Finds a feature's levels, and what is doubtful about them.</summary>
internal static class LevelInference
{
    /// <summary>
    /// Each level is a parameter of every cluster, and rarer ones than the commonest so many seldom pay for that.
    /// </summary>
    public const int MostLevels = 64;

    /// <summary>With fewer rows than this, even a real category may show each of its levels once.</summary>
    private const int FewestRowsOfIdentifier = 20;

    /// <summary>
    /// Text is taken for numbers with a few faults if this share of it is numbers, with more values than codes have.
    /// </summary>
    private const double NumericShare = 0.8;

    /// <summary>As for numbers, text with no more values than this may be a rating or a code.</summary>
    private const int MostCodes = 12;

    /// <summary>Text of which most rows have a level to themselves, or whole numbers that count the rows off.</summary>
    /// <param name="column">The sample.</param>
    /// <param name="rows">The number of rows in the whole table.</param>
    public static bool IsIdentifier(Column column, long rows)
    {
        int lone = column.Levels.Count(level => level is { Count: 1, Weight: < 2 });
        return column.Values.Length >= FewestRowsOfIdentifier
            && (
                column.Raw.Type == CellType.Text
                    ? 2 * lone > column.Values.Length
                    : column.Levels.Length == column.Values.Length
                        && column.Values.All(double.IsInteger)
                        && column.Values.Max() - column.Values.Min() < 2.0 * rows
            );
    }

    /// <summary>Codes go by first appearance, so that neither the names nor the order of levels can change a fit.</summary>
    /// <param name="column">The sample.</param>
    /// <param name="texts">The levels of all the rows, if they are text.</param>
    /// <param name="rows">The number of rows in the whole table.</param>
    /// <param name="most">How many levels are kept.</param>
    public static LevelCoding Coding(Column column, LevelTexts texts, double rows, int most = MostLevels)
    {
        bool isText = column.Raw.Type == CellType.Text;
        double[] all = [.. column.Levels.Select(level => level.Value).Union(texts.ByKey.Keys)];
        HashSet<double> common =
        [
            .. column
                .Levels.Where(level => !isText || texts.ByKey.ContainsKey(level.Value))
                .OrderByDescending(level => level.Weight)
                .Take(most)
                .Select(level => level.Value),
        ];
        bool pools = all.Length > most;
        double[] kept = pools ? [.. all.Where(common.Contains)] : all;

        // Half a row, as if one more were as likely as not to bring a new level.
        return new(
            column.Raw,
            kept,
            isText ? Array.ConvertAll(kept, key => texts.ByKey[key]) : [],
            pools,
            pools ? 0 : 0.5 / (rows + 1)
        );
    }

    public static IEnumerable<MixtureWarning> Warnings(Column column, LevelTexts texts, FeatureCoding coding)
    {
        string name = column.Raw.Name;
        if (coding is LevelCoding { HasPool: true } pooled)
        {
            double share = column.Where(value => pooled.CodeOf(value) == pooled.Values.Length).TotalWeight / column.TotalWeight;
            yield return new(
                WarningKind.PooledLevels,
                $"'{name}' has over {MostLevels} levels. The commonest are kept, and the rest, "
                    + FormattableString.Invariant($"with {share:0.#%} of the rows, count as one.")
            );
        }

        string[] alike =
        [
            .. from text in coding is LevelCoding ? texts.ByKey.Values : []
            group text by Plain(text) into same
            where same.Count() > 1
            select string.Join(" and ", same.Select(text => $"'{text}'")),
        ];
        if (alike.Length > 0)
        {
            yield return new(
                WarningKind.SimilarLevels,
                $"Some levels of '{name}' differ only in case, surrounding spaces or Unicode form, and count as different: "
                    + $"{Text.Join(alike)}. If they are the same, trim, normalise and lower-case the column first."
            );
        }

        var numbers = column
            .Levels.Where(level => texts.ByKey.TryGetValue(level.Value, out string? text) && IsNumber(text))
            .ToArray();
        bool hasFaults = numbers.Length < column.Levels.Length;
        if (
            numbers.Sum(level => level.Weight) >= NumericShare * column.TotalWeight
            && numbers.Length > (hasFaults ? 2 : MostCodes)
        )
        {
            string[] others = [.. texts.ByKey.Values.Where(text => !IsNumber(text)).Select(text => $"'{text}'")];
            string what = others is [] ? "all numbers" : $"mostly numbers (not {Text.Join(others)})";
            yield return new(
                WarningKind.NumbersAsText,
                $"'{name}' is text, but its values are {what}, and their order and size are being ignored. "
                    + "If it is a measurement, load it as numbers, with NaN for what is missing."
            );
        }
    }

    /// <summary>Text with a lone surrogate has no normal form.</summary>
    private static string Plain(string text) =>
        (
            text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF') || text.Contains('\uFFFE', StringComparison.Ordinal)
                ? text
                : text.Normalize()
        )
            .Trim()
            .ToUpperInvariant();

    /// <summary>With a decimal point or a decimal comma.</summary>
    private static bool IsNumber(string text) =>
        double.TryParse(text, NumberStyles.Float | NumberStyles.AllowThousands, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value);
}
