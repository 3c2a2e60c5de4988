using Microsoft.ML;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>Whole fits from an IDataView, beside scikit-learn's. Ours are medians over three seeds.</summary>
internal static class FitBenchmark
{
    private const int Seeds = 3;

    public static void Run(Workload[] workloads, Peers peers)
    {
        Table.Start(
            "Whole fits, in seconds",
            "Workload",
            "scikit-learn",
            "Ours",
            "Ratio",
            "Our gain a row",
            "scikit-learn, tol=1e-6",
            "Ours to its likelihood",
            "Ratio",
            "Nothing given",
            "Against given",
            "Chosen"
        );
        foreach (Workload workload in workloads)
        {
            float[][] rows = [.. workload.Generate()];
            object[] task =
            [
                "fit",
                peers.Write("rows", rows.Select(row => Array.ConvertAll(row, value => (double)value))),
                workload.Features,
                workload.Components,
                workload.Structure,
            ];

            double[] quick = peers.ScikitLearn(2, [.. task, 1e-3]);
            var given = Fits(rows, workload.Components, workload.Structure);
            var free = Fits(rows, null, null);
            double[] thorough = peers.ScikitLearn(2, [.. task, 1e-6]);

            double time = Machine.Median(given.Select(fit => fit.Seconds)),
                freeTime = Machine.Median(free.Select(fit => fit.Seconds));

            // Likelihoods that differ by less than the tolerance are the same optimum.
            double reaching = Machine.Median(
                given.Select(fit =>
                    fit.Log.Cycles.Where(cycle => cycle.LogLikelihood / rows.Length >= thorough[1] - 1e-6)
                        .Select(cycle => cycle.Seconds)
                        .FirstOrDefault(double.IsNaN(thorough[1]) ? double.NaN : double.PositiveInfinity)
                )
            );
            Table.Row(
                workload.Name,
                $"{quick[0]:F1}",
                $"{time:F2}",
                $"{quick[0] / time:F1}×",
                $"{given.Min(fit => fit.Report.LogLikelihood) / rows.Length - quick[1]:F4}",
                $"{thorough[0]:F1}",
                $"{reaching:F2}",
                $"{thorough[0] / reaching:F0}×",
                $"{freeTime:F2}",
                $"{freeTime / time:F1}×",
                string.Join(", ", free.Select(fit => $"{fit.Report.NumberOfClusters} {fit.Report.Covariance}"))
            );
        }
    }

    private static (double Seconds, CycleLog Log, MixtureReport Report)[] Fits(
        float[][] rows,
        int? clusters,
        CovarianceType? structure
    ) =>
        [
            .. Enumerable
                .Range(0, Seeds)
                .Select(seed =>
                {
                    var context = new MLContext(seed);
                    IDataView data = FeatureRow.View(context, rows);
                    var log = new CycleLog();
                    var trainer = context.Clustering.Trainers.GaussianMixture(
                        new GaussianMixtureTrainer.Options
                        {
                            NumberOfClusters = clusters,
                            Covariance = structure,
                            Progress = log,
                        }
                    );
                    MixtureReport? report = null;
                    return (Machine.Seconds(() => report = trainer.Fit(data).Report), log, report!);
                }),
        ];
}
