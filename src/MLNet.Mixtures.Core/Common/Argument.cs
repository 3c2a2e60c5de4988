using static System.FormattableString;

namespace MLNet.Mixtures.Common;

/// <summary>The one form of complaint about an argument or option that is out of range.</summary>
internal static class Argument
{
    public static void Require(bool holds, string name, object? value, string expected)
    {
        if (!holds)
            throw new ArgumentOutOfRangeException(name, Invariant($"{name} is {value}, but it must be {expected}."));
    }

    public static void RequireRow(int row, int features)
    {
        if (row != features)
        {
            throw new ArgumentException(
                $"The row has {Text.Count(row, "value")}, but the model has {Text.Count(features, "feature")}. "
                    + "Use NaN for a missing value.",
                nameof(row)
            );
        }
    }
}
