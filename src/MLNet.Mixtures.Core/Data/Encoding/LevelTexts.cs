namespace MLNet.Mixtures.Data;

/// <summary>The text behind the keys of one feature, as far as a bounded number of them. An instance serves one thread.</summary>
internal sealed class LevelTexts
{
    /// <summary>A level that first shows after so many others can only be pooled.</summary>
    public const int Most = 1 << 14;

    private readonly Dictionary<double, string> _texts = [];

    public IReadOnlyDictionary<double, string> ByKey => _texts;

    /// <summary>Notes some text, and returns its key.</summary>
    public double Add(ReadOnlySpan<char> text)
    {
        double key = LevelKey.Of(text);
        if (!text.IsEmpty && _texts.Count < Most && !_texts.ContainsKey(key))
            _texts[key] = text.ToString();
        return key;
    }
}
