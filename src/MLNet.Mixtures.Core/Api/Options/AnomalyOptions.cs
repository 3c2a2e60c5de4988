using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures;

/// <summary>
/// How to fit an anomaly detector. By default it averages mixtures of 1 to 16 components with full and diagonal
/// covariances; <see cref="MixtureOptions.NumberOfClusters"/> and <see cref="MixtureOptions.Covariance"/> narrow that
/// set. Nothing is selected, so <see cref="MixtureOptions.Criterion"/> and
/// <see cref="MixtureOptions.PreferDistinctClusters"/> must keep their defaults.
/// </summary>
public class AnomalyOptions : MixtureOptions
{
    /// <summary>Mixtures that are to be averaged gain nothing from a closer fit.</summary>
    private const double LooseTolerance = 0.01;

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

    /// <summary>By default the mixtures stop after a few cycles, whether or not they have met the tolerance.</summary>
    internal bool AsksToConverge => OptimizationTolerance < LooseTolerance;

    private protected override void Validate()
    {
        const string Cause = "since a detector averages its mixtures and selects none. Leave it at that default";
        base.Validate();
        Calibration.RequireContamination(Contamination, nameof(Contamination));
        Argument.Require(Criterion == SelectionCriterion.Bic, nameof(Criterion), Criterion, $"Bic, {Cause}");
        Argument.Require(PreferDistinctClusters, nameof(PreferDistinctClusters), PreferDistinctClusters, $"true, {Cause}");
    }
}
