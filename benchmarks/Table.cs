namespace MLNet.Mixtures.Benchmarks;

/// <summary>Prints a Markdown table a row at a time, so that a long run shows its progress.</summary>
internal static class Table
{
    public static void Start(string title, params string[] columns)
    {
        Console.WriteLine($"\n{title}\n");
        Row(columns);
        Row([.. columns.Select(_ => "---")]);
    }

    /// <summary>A figure that is NaN, because its peer is not installed, is shown as a dash.</summary>
    public static void Row(params string[] cells) =>
        Console.WriteLine(
            $"| {string.Join(" | ", cells.Select(cell => cell.Contains("NaN", StringComparison.Ordinal) ? "–" : cell))} |"
        );
}
