namespace MLNet.Mixtures.Numerics;

/// <summary>The layout that kernels work on: a line of doubles for each feature or component, with rows along the line.</summary>
internal static class TileShape
{
    /// <summary>The most rows in a tile.</summary>
    public const int Rows = 128;

    /// <summary>The distance between lines. One cache line of slack keeps them out of each other's cache sets.</summary>
    public const int Stride = Rows + 8;

    /// <summary>The rows in a strip of the widest vector.</summary>
    public const int LongestStrip = 32;

    /// <summary>Rounds a row count up to whole strips of the widest vector, so that no kernel needs a tail.</summary>
    public static int Pad(int rows) => (rows + LongestStrip - 1) & -LongestStrip;
}
