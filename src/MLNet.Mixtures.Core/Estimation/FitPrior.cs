using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>The prior that the user asked for, measured on some rows when a structure first needs it.</summary>
internal sealed class FitPrior(ConjugatePrior asked, ITrainingRows rows, FeatureScales scales)
{
    /// <summary>A scale this many times a feature's whole variance outweighs the rows of any small sample.</summary>
    private const double Swamping = 10;

    /// <summary>The prior is weak, so with missing values this many cycles of EM estimate the moments well enough.</summary>
    private const int CyclesWithMissing = 5;

    private readonly Lazy<PriorBeliefs>[] _beliefs =
    [
        .. from dense in new[] { false, true } select new Lazy<PriorBeliefs>(() => Measure(rows, scales, dense, asked)),
    ];

    /// <summary>Null if none was asked for.</summary>
    public static FitPrior? Of(ConjugatePrior? asked, ITrainingRows rows, FeatureScales scales) =>
        asked is null ? null : new(asked, rows, scales);

    public GaussianPrior For(CovarianceStructure structure) => new(_beliefs[structure.IsDense ? 1 : 0].Value, structure);

    /// <summary>The features whose variances the prior sets, since it takes one scale for features that have their own.</summary>
    public int[] SwampedFeatures(CovarianceStructure structure) =>
        structure is MatrixStructure { IsDiagonal: true, IsSpherical: false } && For(structure) is var prior
            ?
            [
                .. Enumerable
                    .Range(0, prior.Scale.Size)
                    .Where(f => prior.Scale[f, f] > Swamping * _beliefs[0].Value.Covariance[f, f]),
            ]
            : [];

    /// <summary>
    /// Labels play no part. Correlations are left out unless they are wanted and there are more rows than features.
    /// </summary>
    private static PriorBeliefs Measure(ITrainingRows rows, FeatureScales scales, bool dense, ConjugatePrior asked)
    {
        int features = scales.Features.Count;
        var request = new PassRequest(dense && rows.TotalWeight > features ? ScatterKind.Full : ScatterKind.Diagonal);
        MatrixMoments MomentsUnder(Density density) => rows.WithoutLabels().Pass(Mixture.Of(density), request).MatrixMomentsOf(0);

        MatrixMoments all = MomentsUnder(scales.Overall());
        for (int cycle = 0; rows.Summary.IncompleteRows > 0 && cycle < CyclesWithMissing; cycle++)
        {
            all = MomentsUnder(Gaussian.Of(all.Mean, new VarianceFloor(scales.Local, regularization: 0).Raise(all.Spread)));
        }

        double unbiased = all.Support > 1 ? all.Support / Math.Max(all.Support - 1, all.Support / 2) : 1;
        return new(all.Mean, all.Spread.Times(unbiased), asked.Shrinkage, asked.DegreesOfFreedom ?? features + 2);
    }
}
