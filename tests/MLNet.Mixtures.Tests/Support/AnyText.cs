namespace MLNet.Mixtures.Tests;

/// <summary>Strings that encodings, parsers and printers are apt to change.</summary>
internal static class AnyText
{
    private const string Awkward =
        "\uD83D\uDE00\uD83E\uDC00\uFFFD\uFEFF\uFFFE\uFFFF\0\b\t\n\r\f\u001B\u007F\u0085\u2028\u202E\"\\/'u e\u0301大";

    /// <summary>Distinct strings, none of them blank. The first two differ only in the half of an emoji that ends them.</summary>
    public static string[] Some(int seed, int count)
    {
        var random = new Random(seed);
        char Next() => random.Next(4) == 0 ? (char)random.Next(char.MaxValue + 1) : Awkward[random.Next(Awkward.Length)];
        string Part() => string.Concat(Enumerable.Range(0, random.Next(6)).Select(_ => Next()));
        string start = Part();
        return [$"{start}\uD83D", $"{start}\uD83E", .. Enumerable.Range(0, count - 2).Select(i => $"{Part()}({i}){Part()}")];
    }
}
