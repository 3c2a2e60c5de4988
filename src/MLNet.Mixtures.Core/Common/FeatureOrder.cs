namespace MLNet.Mixtures.Common;

/// <summary>
/// A vector's features are read by position, but their names can show that they were laid out differently: by concatenating
/// in another order, or by an encoder that was fitted again.
/// </summary>
internal static class FeatureOrder
{
    /// <summary>
    /// Names two features that both lists have in opposite orders; null if there are none. Names may be lacking, new or
    /// shifted, as those of a moving window are.
    /// </summary>
    public static string? Conflict(IReadOnlyList<string>? known, IReadOnlyList<string>? given)
    {
        if (known is null || given is null || known.SequenceEqual(given))
            return null;

        string[] before = Telling(known),
            now = Telling(given);
        return (
            from pair in now.Intersect(before).Zip(before.Intersect(now))
            where pair.First != pair.Second
            select $"'{pair.First}' before '{pair.Second}'"
        ).FirstOrDefault();
    }

    /// <exception cref="ArgumentException">There is a <see cref="Conflict"/>.</exception>
    public static void Require(IReadOnlyList<string>? known, IReadOnlyList<string>? given)
    {
        if (Conflict(known, given) is { } conflict)
            throw new ArgumentException(Describe("The rows have", conflict));
    }

    public static string Describe(string subject, string conflict) =>
        $"{subject} {conflict}, but the model has them the other way round. "
        + "Features are read by position, so lay them out as the training rows were, with the same fitted transforms.";

    private static string[] Telling(IReadOnlyList<string> names) =>
        [.. from name in names.CountBy(name => name ?? "") where name is { Key: not "", Value: 1 } select name.Key];
}
