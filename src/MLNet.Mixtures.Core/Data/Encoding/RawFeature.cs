using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Data;

/// <summary>What a feature's cells hold.</summary>
internal enum CellType
{
    Number,
    Flag,
    Text,
}

/// <summary>
/// One feature of a table as it is read. Its raw value is a number, 0 or 1 for a flag, or the <see cref="LevelKey"/> of
/// some text; NaN is missing.
/// </summary>
/// <param name="Name">Unique in its table.</param>
/// <param name="Type">What its cells hold.</param>
/// <param name="Vector">The vector column of numbers that it is a slot of, if any.</param>
internal sealed record RawFeature(string Name, CellType Type, string? Vector = null)
{
    public static void RequireNames(IReadOnlyList<string> names, string argument)
    {
        if (names.Count == 0 || names.Any(string.IsNullOrEmpty))
            throw new ArgumentException("Give at least one column, and a name for each.", argument);
        if (
            names.CountBy(name => name).Where(count => count.Value > 1).Select(count => $"'{count.Key}'").ToArray()
            is [_, ..] repeated
        )
        {
            throw new ArgumentException(
                $"There is more than one {Text.Join(repeated)}. Give each column once, with its own name.",
                argument
            );
        }
    }
}
