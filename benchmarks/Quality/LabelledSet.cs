using System.IO.Compression;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>A CSV file with a header and a label in its last column. Labels are numbered from 0 in their sorted order.</summary>
internal sealed record LabelledSet(string Name, double[][] Rows, int[] Labels)
{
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
        string[][] lines =
        [
            .. reader
                .ReadToEnd()
                .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
                .Select(line => line.Split(',', StringSplitOptions.TrimEntries)),
        ];
        double[] Numbers(string[] cells, int row) =>
            cells.Length > 1 && cells.Length == lines[0].Length && cells[..^1].All(cell => double.TryParse(cell, out _))
                ? Array.ConvertAll(cells[..^1], double.Parse)
                : throw new InvalidDataException(
                    $"Row {row + 1} of {path} is not comma-separated numbers followed by a label, as many as in the first row."
                );

        List<string> names = [.. lines.Select(cells => cells[^1]).Distinct().Order(StringComparer.Ordinal)];
        return new(
            Path.GetFileName(path).Split('.')[0],
            [.. lines.Select(Numbers)],
            [.. lines.Select(cells => names.IndexOf(cells[^1]))]
        );
    }
}
