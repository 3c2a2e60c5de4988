using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>The measurements that need a fresh process.</summary>
internal static class ChildTasks
{
    public static void Run(string[] task)
    {
        if (task is ["stream", var rows, var budget])
        {
            var options = new MixtureOptions
            {
                NumberOfClusters = 16,
                Covariance = CovarianceType.Full,
                MemoryBudgetMb = long.Parse(budget, provider: null),
            };
            double logLikelihood = 0,
                seconds = Machine.Seconds(() =>
                    logLikelihood = GaussianMixture.Fit(Stream(int.Parse(rows, provider: null)), options).Report.LogLikelihood
                );
            Console.WriteLine($"{Process.GetCurrentProcess().PeakWorkingSet64} {seconds} {logLikelihood:R}");
            return;
        }

        var context = new MLContext(0);
        IDataView iris = context.Data.LoadFromTextFile(
            Path.Combine(AppContext.BaseDirectory, "iris.csv"),
            [new("Features", DataKind.Single, 0, 3)],
            ',',
            hasHeader: true
        );
        Console.WriteLine(context.Clustering.Trainers.GaussianMixture().Fit(iris).Report.Bic);
    }

    /// <summary>
    /// Distinct rows through one array, cheaply enough that making them hides nothing: those of medium, over and over,
    /// jittered.
    /// </summary>
    private static IEnumerable<float[]> Stream(int count)
    {
        float[][] rows = [.. (Workload.Medium with { Rows = 50_000 }).Generate()];
        var (row, random) = (new float[rows[0].Length], new Random(0));
        for (int i = 0; i < count; i++)
        {
            rows[i % rows.Length].CopyTo(row, 0);
            row[i % row.Length] += 0.1f * random.NextSingle();
            yield return row;
        }
    }
}
