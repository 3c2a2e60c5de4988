namespace MLNet.Mixtures.Distributions;

/// <summary>One feature of an <see cref="IndependentBlock"/>, and where its numbers lie.</summary>
/// <param name="Block">Its block.</param>
/// <param name="Levels">If above 0, its values are codes below this, and its parameters are their probabilities.</param>
/// <param name="Step">What its values are rounded to; 0 if they are not.</param>
internal sealed record BlockFeature(IndependentBlock Block, int Levels = 0, double Step = 0)
{
    /// <summary>
    /// Marks a missing value. NaN would make the joint block condition on the row, which is slow. This is beyond every code,
    /// and within the range that singles are used in.
    /// </summary>
    public const double Missing = 1 << 23;

    /// <summary>Its position in an encoded row, and so its line in a tile.</summary>
    public int Line { get; init; }

    /// <summary>Its part of <see cref="IndependentParameters.Values"/>.</summary>
    public Range Parameters { get; init; }

    /// <summary>Its part of the statistics, and of <see cref="IndependentParameters.Table"/>.</summary>
    public Range Sums { get; init; }

    public int FreeParameters { get; } = Block.Sizes(Levels).Free;
}
