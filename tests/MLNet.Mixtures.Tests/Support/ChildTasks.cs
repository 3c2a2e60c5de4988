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
            case "together":
                Console.WriteLine(FitTogether(fits: Number(1), rows: Number(2)));
                break;
        }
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
