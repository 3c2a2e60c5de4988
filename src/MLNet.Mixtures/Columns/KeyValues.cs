using Microsoft.ML.Data;

namespace MLNet.Mixtures.Columns;

/// <summary>
/// What a column's keys stand for, as text. Keys count from 1. A hash has up to billions of keys and values for a few,
/// so only those that the annotation lists are held.
/// </summary>
/// <param name="Count">The number of keys.</param>
/// <param name="Listed">The values of those that are listed.</param>
/// <param name="Unlisted">The value of every other.</param>
internal sealed record KeyValues(int Count, IReadOnlyDictionary<int, string> Listed, string Unlisted)
{
    public bool IsSparse => Listed.Count < Count;

    public string this[int key] => Listed.GetValueOrDefault(key, Unlisted);

    public static KeyValues Of<T>(in VBuffer<T> values, Func<T, string> format) =>
        new(values.Length, values.Items().ToDictionary(item => item.Key + 1, item => format(item.Value)), format(default!));

    /// <summary>The first key that stands for some text, or −1.</summary>
    public int KeyOf(string text) =>
        (text == Unlisted ? Enumerable.Range(1, Count) : Listed.Keys).FirstOrDefault(key => this[key] == text, -1);
}
