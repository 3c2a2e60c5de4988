using System.IO.Compression;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>
/// A CSV file with a header and a label in its last column. Labels are numbered from 0 in the sorted order of their
/// names. A column that is not all numbers is one-hot encoded, and an empty number is NaN.
/// </summary>
internal sealed record LabelledSet(string Name, double[][] Rows, int[] Labels, IReadOnlyList<string> LabelNames)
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
        if (lines.Length == 0 || lines.Any(cells => cells.Length < 2 || cells.Length != lines[0].Length))
            throw new InvalidDataException($"The rows of {path} must all have as many comma-separated cells, the last a label.");

        double[][] features =
        [
            .. Enumerable.Range(0, lines[0].Length - 1).SelectMany(column => Encode([.. lines.Select(cells => cells[column])])),
        ];
        List<string> names = [.. lines.Select(cells => cells[^1]).Distinct().Order(StringComparer.Ordinal)];
        return new(
            Path.GetFileName(path).Split('.')[0],
            [.. lines.Select((_, row) => Array.ConvertAll(features, feature => feature[row]))],
            [.. lines.Select(cells => names.IndexOf(cells[^1]))],
            names
        );
    }

    private static IEnumerable<double[]> Encode(string[] cells) =>
        cells.All(cell => cell.Length == 0 || double.TryParse(cell, out _))
            ? [Array.ConvertAll(cells, cell => cell.Length == 0 ? double.NaN : double.Parse(cell, provider: null))]
            : cells
                .Where(cell => cell.Length > 0)
                .Distinct()
                .Select(level => Array.ConvertAll(cells, cell => cell == level ? 1.0 : 0));
}
