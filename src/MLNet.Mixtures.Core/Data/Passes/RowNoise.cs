using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>The detail that rows cannot show, and that a component therefore gains nothing by fitting.</summary>
/// <param name="Rounding">Diagonal: the variance that rounding hides in every row.</param>
/// <param name="Spacing">The covariance that neighbouring rows suggest. Each component gets one row's worth of it.</param>
/// <param name="RowWeight">The weight of that one row.</param>
internal sealed record RowNoise(SquareMatrix Rounding, SquareMatrix Spacing, double RowWeight)
{
    /// <summary>Rounding alone.</summary>
    public static RowNoise Of(SquareMatrix rounding) =>
        new(rounding, SquareMatrix.Zero(rounding.Size, diagonal: true), RowWeight: 0);
}
