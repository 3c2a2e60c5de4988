using System.IO.Compression;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>
/// A CSV file with a header and a label in its last column. Labels are numbered from 0 in the sorted order of their
/// names. A column that is not all numbers is one-hot encoded, and an empty number is NaN.
/// </summary>
internal sealed record LabelledSet(string Name, double[][] Rows, int[] Labels, IReadOnlyList<string> LabelNames)
{
    /// <summary>The columns as they are, for a set that was read from a file.</summary>
    public TableData? Table { get; private init; }

    /// <summary>The rows of <see cref="Table"/>.</summary>
    public object?[][] Cells { get; private init; } = [];

    public int Features => Rows[0].Length;

    public int Classes => Labels.Max() + 1;

    public static LabelledSet[] In(string folder) =>
        Directory
            .GetFiles(folder)
            .Where(path => path.EndsWith(".csv", StringComparison.Ordinal) || path.EndsWith(".csv.gz", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .Select(Read)
            .ToArray()
            is [_, ..] sets
            ? sets
            : throw new InvalidDataException($"There is no .csv or .csv.gz file in {folder}.");

    private static LabelledSet Read(string path)
    {
        using Stream file = File.OpenRead(path);
        using var reader = new StreamReader(
            path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file
        );
        string[][] all =
        [
            .. reader
                .ReadToEnd()
                .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split(',', StringSplitOptions.TrimEntries)),
        ];
        if (all is not [var header, .. [_, ..] lines] || lines.Any(cells => cells.Length < 2 || cells.Length != header.Length))
            throw new InvalidDataException($"The rows of {path} must all have as many comma-separated cells, the last a label.");

        object?[][] columns = [.. header.SkipLast(1).Select((_, column) => Parse([.. lines.Select(cells => cells[column])]))],
            table = [.. lines.Select((_, row) => Array.ConvertAll(columns, column => column[row]))];
        double[][] features = [.. columns.SelectMany(Encode)];
        List<string> names = [.. lines.Select(cells => cells[^1]).Distinct().Order(StringComparer.Ordinal)];
        return new(
            Path.GetFileName(path).Split('.')[0],
            [.. lines.Select((_, row) => Array.ConvertAll(features, feature => feature[row]))],
            [.. lines.Select(cells => names.IndexOf(cells[^1]))],
            names
        )
        {
            Table = new(header[..^1], table),
            Cells = table,
        };
    }

    private static object?[] Parse(string[] cells) =>
        cells.All(cell => cell.Length == 0 || double.TryParse(cell, out _))
            ? Array.ConvertAll<string, object?>(cells, cell => cell.Length == 0 ? double.NaN : double.Parse(cell, provider: null))
            : [.. cells];

    private static IEnumerable<double[]> Encode(object?[] cells) =>
        cells[0] is double
            ?
            [
                [.. cells.Cast<double>()],
            ]
            : cells
                .Where(cell => cell is not "")
                .Distinct()
                .Select(level => Array.ConvertAll(cells, cell => Equals(cell, level) ? 1.0 : 0));
}
