using MLNet.Mixtures.Data;

namespace MLNet.Mixtures;

/// <summary>
/// The user's text in a partition. It travels as a run of numbers, since that can be of any length, and since Orleans
/// would replace half a surrogate pair in a string.
/// </summary>
/// <param name="Names">Those of the features; empty if they have none.</param>
/// <param name="Vectors">For each feature of a table, the vector that it is a slot of, or empty text.</param>
/// <param name="Levels">For each feature of a table, the text of its levels.</param>
internal sealed record PartitionTexts(string[] Names, string[] Vectors, string[][] Levels)
{
    /// <summary>A double holds whole numbers of 53 bits exactly.</summary>
    private const int CharactersInNumber = 3,
        BitsInCharacter = 16;

    public static PartitionTexts Of(LocalTable table) =>
        new(
            Array.ConvertAll(table.Features, feature => feature.Name),
            Array.ConvertAll(table.Features, feature => feature.Vector ?? ""),
            Array.ConvertAll(table.Texts, texts => texts.ByKey.Values.ToArray())
        );

    public static PartitionTexts FromRun(double[] run)
    {
        int next = 0;
        string Text()
        {
            var (length, start) = ((int)run[next], next + 1);
            next = start + (length + CharactersInNumber - 1) / CharactersInNumber;
            return string.Create(length, start, (text, first) =>
            {
                for (int i = 0; i < text.Length; i++)
                    text[i] = (char)((long)run[first + i / CharactersInNumber] >> (i % CharactersInNumber * BitsInCharacter));
            });
        }

        List<string[]> lists = [];
        while (next < run.Length)
            lists.Add([.. Enumerable.Range(0, (int)run[next++]).Select(_ => Text())]);
        return new(lists[0], lists[1], [.. lists.Skip(2)]);
    }

    /// <summary>For each list, its count. Then for each of its texts, the length and the characters.</summary>
    public double[] ToRun()
    {
        List<double> run = [];
        foreach (string[] list in (string[][])[Names, Vectors, .. Levels])
        {
            run.Add(list.Length);
            foreach (string text in list)
            {
                run.Add(text.Length);
                for (int i = 0; i < text.Length; i++)
                {
                    if (i % CharactersInNumber == 0)
                        run.Add(0);
                    run[^1] += (long)text[i] << (i % CharactersInNumber * BitsInCharacter);
                }
            }
        }

        return [.. run];
    }
}
