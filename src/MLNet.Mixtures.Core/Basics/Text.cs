using System.Globalization;

namespace MLNet.Mixtures.Basics;

/// <summary>Pieces of summaries and messages, the same under every culture.</summary>
internal static class Text
{
    private const int LongestList = 8;

    public static string List(double[] values) =>
        $"({Join(values.Select(value => value.ToString("G5", CultureInfo.InvariantCulture)))})";

    public static string Join<T>(IEnumerable<T> items)
    {
        T[] all = [.. items];
        return string.Join(", ", all.Take(LongestList))
            + (all.Length > LongestList ? $" and {all.Length - LongestList} more" : "");
    }

    /// <summary>"1 row" or "2 rows".</summary>
    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>A feature's position, and its name if it has one.</summary>
    public static string Feature(int feature, IReadOnlyList<string>? names) =>
        names?[feature] is { Length: > 0 } name ? $"feature {feature} ('{name}')" : $"feature {feature}";
}
