using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Serialization;

namespace MLNet.Mixtures;

/// <summary>Parameters and results as runs of numbers, cut into pieces that Orleans will carry.</summary>
internal static class Wire
{
    /// <summary>Under 5 MB when serialised, so that a piece arrives well within a call's timeout.</summary>
    public const int LongestPiece = 1 << 19;

    /// <summary>A serialised number, with its header.</summary>
    private const int BytesInNumber = 10;

    /// <summary>A piece takes up to half of a message. The other half is for a table's coding and the rest of the question.</summary>
    public static int PieceLengthUnder(int messageLimit) => Math.Clamp(messageLimit / 2 / BytesInNumber, 1, LongestPiece);

    /// <summary>The piece of a run that starts at an offset.</summary>
    public static Piece PieceOf(IEnumerable<double[]> run, int offset, int longest = LongestPiece)
    {
        int length = run.Sum(part => part.Length),
            start = 0;
        var values = new double[Math.Min(longest, length - offset)];
        foreach (double[] part in run)
        {
            var (from, to) = (Math.Max(start, offset), Math.Min(start + part.Length, offset + values.Length));
            if (from < to)
                part.AsSpan(from - start, to - from).CopyTo(values.AsSpan(from - offset));
            start += part.Length;
        }

        return new(offset, length, values);
    }

    /// <summary>For each component: its weight and cluster, the number of its density's arrays, their lengths, and those arrays.</summary>
    public static double[][] RunOf(Mixture mixture) =>
        [
            .. from j in Enumerable.Range(0, mixture.Count)
            let arrays = mixture[j].Density.ToArrays()
            from part in arrays.Prepend([
                mixture[j].Weight,
                mixture.ClusterOf(j),
                arrays.Length,
                .. arrays.Select(each => each.Length),
            ])
            select part,
        ];

    public static string TextOf(TableCoding coding) =>
        JsonText.Write(JsonText.TableFormat, CodingJson.NewestVersion, isLimited: false, writer =>
            CodingJson.Write(writer, coding)
        );

    public static TableCoding CodingOf(string text) =>
        JsonText.Read(text, JsonText.TableFormat, CodingJson.NewestVersion, isLimited: false, CodingJson.Read);

    /// <summary>The mixture in a run.</summary>
    /// <param name="run">Its numbers.</param>
    /// <param name="previous">What is the same as in this is not factored again.</param>
    /// <param name="layout">Null if it has only joint features.</param>
    public static Mixture MixtureOf(ReadOnlySpan<double> run, Mixture? previous, BlockLayout? layout = null)
    {
        List<Component> components = [];
        while (!run.IsEmpty)
        {
            var arrays = new double[(int)run[2]][];
            int end = 3 + arrays.Length;
            for (int i = 0; i < arrays.Length; end += arrays[i++].Length)
                arrays[i] = [.. run.Slice(end, (int)run[3 + i])];
            Density? known = previous?.ElementAtOrDefault(components.Count)?.Density;
            components.Add(new(run[0], Density.FromArrays(arrays, layout, known)) { Cluster = (int)run[1] });
            run = run[end..];
        }

        return new(components);
    }
}
