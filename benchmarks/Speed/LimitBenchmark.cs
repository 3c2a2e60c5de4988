namespace MLNet.Mixtures.Benchmarks;

/// <summary>How the library scales, against itself. Memory and start-up are measured in processes of their own.</summary>
internal static class LimitBenchmark
{
    public static void Run()
    {
        Table.Start(Machine.Description, "What", "Measured");
        Workload medium = Workload.Medium,
            large = medium with { Rows = 10 * medium.Rows };
        float[][] rows = [.. medium.Generate()],
            more = [.. large.Generate()];
        var random = new Random(0);
        float[][] incomplete =
        [
            .. rows.Select(row => Array.ConvertAll(row, value => random.NextDouble() < 0.1 ? float.NaN : value)),
        ];
        double Cycle(float[][] of, int? threads = null) =>
            CycleLog.Textbook(medium, of, 10, options => options.NumberOfThreads = threads).MedianCycle;
        static double Ratio(Func<double> above, Func<double> below) =>
            Machine.Median(Enumerable.Range(0, 5).Select(_ => above() / below()));

        Table.Row("Two threads against one, on medium", $"{Ratio(() => Cycle(rows, 1), () => Cycle(rows, 2)):F2}×");
        Table.Row("The same for a bare FMA loop", $"{Ratio(() => Machine.BareFlops(2), () => Machine.BareFlops(1)):F2}×");
        Table.Row("A cycle on ten times the rows", $"{Ratio(() => Cycle(more), () => Cycle(rows)):F1}×");
        Table.Row("A cycle with a tenth of the cells missing", $"{Ratio(() => Cycle(incomplete), () => Cycle(rows)):F1}×");
        Table.Row(
            "The first fit of iris through ML.NET, start-up included",
            $"{Machine.MedianSeconds(5, () => Child("iris")):F2} s"
        );

        double[] idle = Child("stream", "1000", "4096"),
            inMemory = Child("stream", "20000000", "4096"),
            spilled = Child("stream", "20000000", "128");
        Table.Row(
            "Peak memory for 20 million rows of 16 singles, beyond the rows and a fit of 1,000",
            $"{(inMemory[0] - idle[0] - 20e6 * 16 * 4) / (1 << 20):F0} MB"
        );
        Table.Row("Peak memory of the whole process under a 128 MB budget", $"{spilled[0] / (1 << 20):F0} MB");
        Table.Row("Its time against the fit in memory", $"{spilled[1] / inMemory[1]:F2}× ({spilled[1]:F1} s)");
        Table.Row("Its log-likelihood", spilled[2] == inMemory[2] ? "the same bits" : $"{spilled[2]} against {inMemory[2]}");
    }

    private static double[] Child(params string[] task) =>
        Peers.Numbers(["dotnet", typeof(LimitBenchmark).Assembly.Location, "child", .. task]);
}
