namespace MLNet.Mixtures.Benchmarks;

/// <summary>Whole fits from an IDataView, beside scikit-learn's. Ours are medians over three seeds.</summary>
internal static class FitBenchmark
{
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
            object[] task = ["fit", peers.Write("rows", rows), workload.Features, workload.Components, workload.Structure];
            double[] quick = peers.ScikitLearn(2, [.. task, 1e-3]);

            // The first fits also compile the code.
            TimedFit.Of(rows, workload.Components, workload.Structure);
            var given = TimedFit.Of(rows, workload.Components, workload.Structure);
            var free = TimedFit.Of(rows, null, null);
            double[] thorough = peers.ScikitLearn(2, [.. task, 1e-6]);

            double time = TimedFit.MedianSeconds(given),
                freeTime = TimedFit.MedianSeconds(free);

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
                $"{given.Min(fit => fit.MeanLogLikelihood) - quick[1]:F4}",
                $"{thorough[0]:F1}",
                $"{reaching:F2}",
                $"{thorough[0] / reaching:F0}×",
                $"{freeTime:F2}",
                $"{freeTime / time:F1}×",
                string.Join(", ", free.Select(fit => $"{fit.Report.NumberOfClusters} {fit.Report.Covariance}"))
            );
        }
    }
}
