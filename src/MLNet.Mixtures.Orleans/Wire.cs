using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures;

/// <summary>Parameters and results as runs of numbers, cut into pieces that Orleans will carry.</summary>
internal static class Wire
{
    /// <summary>Under 5 MB when serialised. Orleans drops a message over 100 MiB, and a host may allow less.</summary>
    public const int PieceLength = 1 << 19;

    /// <summary>The piece of a run that starts at an offset.</summary>
    public static Piece PieceOf(IEnumerable<double[]> run, int offset)
    {
        int length = run.Sum(part => part.Length),
            start = 0;
        var values = new double[Math.Min(PieceLength, length - offset)];
        foreach (double[] part in run)
        {
            var (from, to) = (Math.Max(start, offset), Math.Min(start + part.Length, offset + values.Length));
            if (from < to)
                part.AsSpan(from - start, to - from).CopyTo(values.AsSpan(from - offset));
            start += part.Length;
        }

        return new(offset, length, values);
    }

    /// <summary>For each component: its weight and cluster, the number of its density's parts, their lengths, and those parts.</summary>
    public static double[][] RunOf(Mixture mixture) =>
        [
            .. from j in Enumerable.Range(0, mixture.Count)
            let parts = mixture[j].Density.Parts()
            from part in parts.Prepend([
                mixture[j].Weight,
                mixture.ClusterOf(j),
                parts.Length,
                .. parts.Select(each => each.Length),
            ])
            select part,
        ];

    public static string TextOf(TableCoding coding) =>
        JsonText.Write(JsonText.TableFormat, 1, isLimited: false, writer => CodingJson.Write(writer, coding));

    public static TableCoding CodingOf(string text) =>
        JsonText.Read(text, JsonText.TableFormat, 1, isLimited: false, CodingJson.Read);

    /// <summary>The mixture in a run.</summary>
    /// <param name="run">Its numbers.</param>
    /// <param name="previous">What is the same as in this is not factored again.</param>
    /// <param name="layout">That of its margins, if it is a table's.</param>
    public static Mixture MixtureOf(ReadOnlySpan<double> run, Mixture? previous, MarginLayout? layout = null)
    {
        List<Component> components = [];
        while (!run.IsEmpty)
        {
            var parts = new double[(int)run[2]][];
            int end = 3 + parts.Length;
            for (int i = 0; i < parts.Length; end += parts[i++].Length)
                parts[i] = [.. run.Slice(end, (int)run[3 + i])];
            Density? known = previous?.ElementAtOrDefault(components.Count)?.Density;
            components.Add(
                new(
                    run[0],
                    layout is null
                        ? GaussianParts.Rebuild(parts, known as Gaussian)
                        : TableDensity.Rebuild(parts, layout, known as TableDensity)
                )
                {
                    Cluster = (int)run[1],
                }
            );
            run = run[end..];
        }

        return new(components);
    }
}
