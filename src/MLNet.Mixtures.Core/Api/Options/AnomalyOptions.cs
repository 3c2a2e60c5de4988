using MLNet.Mixtures.Common;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures;

/// <summary>
/// How to fit an anomaly detector. By default it averages mixtures of 1 to 16 components with full and diagonal
/// covariances; <see cref="MixtureOptions.NumberOfClusters"/> and <see cref="MixtureOptions.Covariance"/> narrow that
/// set. Nothing is selected, so <see cref="MixtureOptions.Criterion"/>, <see cref="MixtureOptions.WeightKind"/>
/// and <see cref="MixtureOptions.PreferDistinctClusters"/> play no part.
/// </summary>
public class AnomalyOptions : MixtureOptions
{
    internal const double LooseTolerance = 0.01;

    /// <summary>
    /// Sets the defaults that differ from clustering: a tenth of the rows trimmed, a floor of 0.01 and a loose
    /// tolerance.
    /// </summary>
    public AnomalyOptions()
    {
        TrimmedFraction = 0.1;
        Regularization = Trimmer.WideFloor;
        OptimizationTolerance = LooseTolerance;
    }

    /// <summary>
    /// The share of rows like the training rows that is to be flagged. It sets the threshold and does not affect the
    /// fit. If more than that share lie far beyond all the rest, they are all flagged, and a warning says so.
    /// </summary>
    public double Contamination { get; set; } = 0.01;

    internal static void RequireContamination(double contamination, string name) =>
        Argument.Require(contamination is > 0 and < 1, name, contamination, "a share above 0 and below 1, such as 0.01");

    private protected override void Validate()
    {
        base.Validate();
        RequireContamination(Contamination, nameof(Contamination));
    }
}
