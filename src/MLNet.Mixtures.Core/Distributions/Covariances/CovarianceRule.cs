using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>The M-step for covariances: the most likely ones that have the structure and respect the floor.</summary>
/// <param name="Structure">What the components share.</param>
/// <param name="Floor">The least variances.</param>
/// <param name="Effort">The work spent on shared axes in one step.</param>
internal sealed record CovarianceRule(MatrixStructure Structure, VarianceFloor Floor, StepEffort Effort)
{
    /// <param name="spreads">The covariance of each component's rows about its mean.</param>
    /// <param name="shares">The components' shares of the rows, summing to 1.</param>
    /// <param name="previous">The covariances being replaced.</param>
    public CovarianceMatrix[] Fit(SquareMatrix[] spreads, double[] shares, CovarianceMatrix[] previous)
    {
        bool spherical = Structure.IsSpherical;
        if (Structure.IsSeparable || spreads.Length == 1)
        {
            return Array.ConvertAll(spreads, spread =>
                Floor.Raise(spherical ? VolumeAndShape.Fit(Structure, [spread], [1])[0] : spread, spherical)
            );
        }

        if (Structure.IsTied)
        {
            return
            [
                .. Enumerable.Repeat(Floor.Raise(VolumeAndShape.Fit(Structure, spreads, shares)[0], spherical), spreads.Length),
            ];
        }

        // Raising a partly shared result would break what it shares, so the floor goes under the spreads.
        var raised = Array.ConvertAll(spreads, spread => Floor.Raise(spread));
        var fitted = FitPartlyShared(Array.ConvertAll(raised, spread => spread.Matrix), shares, previous);
        if (raised.All(spread => spread.FlooredDirections == 0))
            return fitted;

        // That is no longer an exact maximum, so it must not replace better covariances of the same structure.
        if (Cost(fitted, spreads, shares) > Cost(previous, spreads, shares) && HasStructure(previous, shares))
            fitted = previous;
        return
        [
            .. fitted.Select(
                (covariance, j) =>
                    covariance.Floored(
                        Structure.Shape == Sharing.Variable
                            ? raised[j].FlooredDirections
                            : Floor.Raise(covariance.Matrix).FlooredDirections
                    )
            ),
        ];
    }

    /// <summary>−2 × the expected log-likelihood of a row, without its constant.</summary>
    private static double Cost(CovarianceMatrix[] covariances, SquareMatrix[] spreads, double[] shares) =>
        covariances
            .Select((covariance, j) => shares[j] * (covariance.LogDeterminant + covariance.TraceOfRatio(spreads[j])))
            .Sum();

    private CovarianceMatrix[] FitPartlyShared(SquareMatrix[] spreads, double[] shares, CovarianceMatrix[] previous)
    {
        SquareMatrix[] fitted =
            spreads[0].IsDiagonal || Structure.Orientation == Structure.Shape ? VolumeAndShape.Fit(Structure, spreads, shares)
            : Structure.Orientation == Sharing.Variable ? Orientation.FitOwnAxes(Structure, spreads, shares)
            : Orientation.FitSharedAxes(
                Structure,
                spreads,
                shares,
                Array.ConvertAll(previous, old => old.Matrix.Copy(diagonal: false)),
                Effort
            );
        return Array.ConvertAll(fitted, CovarianceMatrix.Create);
    }

    /// <summary>Covariances have the structure when fitting it to them changes nothing.</summary>
    private bool HasStructure(CovarianceMatrix[] covariances, double[] shares)
    {
        var matrices = Array.ConvertAll(covariances, covariance => covariance.Matrix.Copy(Structure.IsDiagonal));
        return Cost(FitPartlyShared(matrices, shares, covariances), matrices, shares) < Cost(covariances, matrices, shares) + 1e-9
            && covariances.All(covariance => covariance.IsDiagonal == matrices[0].IsDiagonal);
    }
}
