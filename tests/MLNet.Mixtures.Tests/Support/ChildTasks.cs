namespace MLNet.Mixtures.Tests;

/// <summary>What a <see cref="Child"/> of this assembly does.</summary>
internal static class ChildTasks
{
    public static void Main(string[] arguments)
    {
        int Number(int position) => int.Parse(arguments[position], provider: null);
        switch (arguments[0])
        {
            case "spill":
                GaussianMixture.Fit(SpillAndWait(), new() { MemoryBudgetMb = 1, TemporaryDirectory = arguments[1] });
                break;
            case "fit":
                var options = new MixtureOptions
                {
                    NumberOfClusters = Number(3),
                    Covariance = Enum.Parse<CovarianceType>(arguments[4]),
                    MemoryBudgetMb = Number(5),
                    NumberOfThreads = Number(6),
                };
                Console.WriteLine(GaussianMixture.Fit(Streamed(Number(1), Number(2), Number(3)), options).Report.RowCount);
                break;
            case "factors":
                Console.WriteLine(FitScoreAndSaveFactors(features: Number(1)));
                break;
            case "together":
                Console.WriteLine(FitTogether(fits: Number(1), rows: Number(2)));
                break;
        }
    }

    /// <summary>
    /// Whether a fit with missing values, its update, its JSON and a conditional model all find the two clusters.
    /// </summary>
    private static bool FitScoreAndSaveFactors(int features)
    {
        GaussianMixtureModel truth = RandomAnalysers(2, features, 3, features / 50, seed: 1);
        double[][] whole = truth.Sample(120, seed: 1),
            rows = WithMissing(whole, 0.001, seed: 1);
        var options = new MixtureOptions
        {
            NumberOfClusters = 2,
            Covariance = CovarianceType.Factor,
            NumberOfFactors = 3,
            FactorNoise = CovarianceType.TiedDiagonal,
            NumberOfThreads = 2,
        };

        var model = GaussianMixtureModel.FromJson(GaussianMixture.Fit(rows, options).Update(rows).Model.ToJson());

        return Misplaced(Labels(truth, whole), Labels(model.Conditional([0], [0]), [.. rows.Select(row => row[1..])])) == 0;
    }

    private static IEnumerable<double[]> SpillAndWait()
    {
        foreach (double[] row in Streamed(100_000, 8, 2))
            yield return row;
        Console.WriteLine("spilled");
        Console.In.ReadToEnd();
    }

    /// <summary>Every fit starts reading before any goes far, and holds its rows until all have read theirs.</summary>
    private static long FitTogether(int fits, int rows)
    {
        using var barrier = new Barrier(fits);
        IEnumerable<double[]> Rows()
        {
            barrier.SignalAndWait();
            foreach (double[] row in Streamed(rows, 8, 2))
                yield return row;
            barrier.SignalAndWait();
        }

        long total = 0;
        var options = new MixtureOptions { NumberOfClusters = 1, Covariance = CovarianceType.Diagonal };
        Thread[] threads =
        [
            .. Enumerable
                .Range(0, fits)
                .Select(_ => new Thread(() => Interlocked.Add(ref total, GaussianMixture.Fit(Rows(), options).Report.RowCount))),
        ];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        return total;
    }
}
