using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Estimation;

/// <summary>What a conjugate prior expects of every component before any structure is chosen.</summary>
/// <param name="Mean">μ₀: the mean of all the rows.</param>
/// <param name="Covariance">That of all the rows, or its diagonal.</param>
/// <param name="Shrinkage">κ: the number of rows that the mean counts for.</param>
/// <param name="Freedom">ν.</param>
internal sealed record PriorBeliefs(double[] Mean, SquareMatrix Covariance, double Shrinkage, double Freedom)
{
    /// <summary>The prior is weak, so with gaps this many cycles of EM estimate the moments well enough.</summary>
    private const int CyclesWithGaps = 5;

    /// <param name="rows">The rows, whose labels play no part.</param>
    /// <param name="scales">Those of their features.</param>
    /// <param name="dense">Whether correlations are wanted. They are left out where there are no more rows than features.</param>
    /// <param name="shrinkage">κ.</param>
    /// <param name="freedom">ν; null for the least that gives a covariance a mean.</param>
    public static PriorBeliefs Measure(ITrainingRows rows, FeatureScales scales, bool dense, double shrinkage, double? freedom)
    {
        int features = scales.Features.Count;
        var request = new PassRequest(dense && rows.TotalWeight > features ? ScatterKind.Full : ScatterKind.Diagonal);
        MatrixMoments MomentsUnder(Density density) => rows.WithoutLabels().Pass(Mixture.Of(density), request).MatrixMomentsOf(0);

        MatrixMoments all = MomentsUnder(scales.Overall());
        for (int cycle = 0; rows.Summary.RowsWithGaps > 0 && cycle < CyclesWithGaps; cycle++)
        {
            all = MomentsUnder(
                new MatrixGaussian(all.Mean, new VarianceFloor(scales.Local, regularization: 0).Raise(all.Spread))
            );
        }

        double unbiased = all.Support > 1 ? all.Support / Math.Max(all.Support - 1, all.Support / 2) : 1;
        return new(all.Mean, all.Spread.Times(unbiased), shrinkage, freedom ?? features + 2);
    }
}
