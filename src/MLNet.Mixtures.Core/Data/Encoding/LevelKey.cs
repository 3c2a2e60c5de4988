namespace MLNet.Mixtures.Data;

/// <summary>
/// Text as a number, so that rows can be stored, sampled and sent before anything is known of their levels, and machines
/// need not agree on a numbering. Among a million levels, two share a key about once in ten thousand tables.
/// </summary>
internal static class LevelKey
{
    /// <summary>The top 52 bits of a 64-bit FNV-1a hash, mixed; NaN for empty text, which is missing.</summary>
    public static double Of(ReadOnlySpan<char> text)
    {
        ulong hash = 14695981039346656037;
        foreach (char each in text)
            hash = (hash ^ each) * 1099511628211;
        return text.IsEmpty ? double.NaN : ((hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15) >> 12;
    }
}
