using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>The prior that the options ask for, measured on some rows when a structure first needs it.</summary>
internal sealed class FitPrior(ConjugatePrior? asked, ITrainingRows rows, FeatureScales scales)
{
    /// <summary>A scale this many times a feature's whole variance outweighs the rows of any small sample.</summary>
    private const double Swamping = 10;

    private readonly Lazy<PriorBeliefs>[] _beliefs =
    [
        .. from dense in new[] { false, true }
        select new Lazy<PriorBeliefs>(() => PriorBeliefs.Measure(rows, scales, dense, asked!.Shrinkage, asked.DegreesOfFreedom)),
    ];

    /// <summary>Null if none was asked for.</summary>
    public GaussianPrior? For(Family family) =>
        asked is not null && family is CovarianceStructure gaussian
            ? new(_beliefs[gaussian.IsDense ? 1 : 0].Value, gaussian)
            : null;

    /// <summary>The features whose variances the prior sets, since it takes one scale for features that have their own.</summary>
    public int[] SwampedFeatures(Family family) =>
        family is MatrixStructure { IsDiagonal: true, IsSpherical: false } && For(family) is { } prior
            ?
            [
                .. Enumerable
                    .Range(0, prior.Scale.Size)
                    .Where(f => prior.Scale[f, f] > Swamping * _beliefs[0].Value.Covariance[f, f]),
            ]
            : [];
}
