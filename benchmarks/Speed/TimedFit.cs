using Microsoft.ML;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>One whole fit from an IDataView.</summary>
internal sealed record TimedFit(double Seconds, CycleLog Log, MixtureReport Report)
{
    private const int Seeds = 3;

    public double MeanLogLikelihood => Report.LogLikelihood / Report.RowCount;

    /// <summary>A fit for each of three seeds, with every other option at its default.</summary>
    public static TimedFit[] Of(float[][] rows, int? clusters, CovarianceType? structure, MixtureSolver? solver = null) =>
        [
            .. Enumerable
                .Range(0, Seeds)
                .Select(seed =>
                {
                    var context = new MLContext(seed);
                    IDataView data = FeatureRow.View(context, rows);
                    GC.Collect();
                    var log = new CycleLog();
                    var trainer = context.Clustering.Trainers.GaussianMixture(
                        new GaussianMixtureTrainer.Options
                        {
                            NumberOfClusters = clusters,
                            Covariance = structure,
                            Solver = solver,
                            Progress = log,
                        }
                    );
                    MixtureReport? report = null;
                    return new TimedFit(Machine.Seconds(() => report = trainer.Fit(data).Report), log, report!);
                }),
        ];

    public static double MedianSeconds(TimedFit[] fits) => Machine.Median(fits.Select(fit => fit.Seconds));
}
