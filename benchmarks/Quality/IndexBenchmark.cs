namespace MLNet.Mixtures.Benchmarks;

/// <summary>The adjusted Rand index alone, on sets that may have categories, gaps and rows of noise.</summary>
internal static class IndexBenchmark
{
    private const int Seeds = 3;

    /// <param name="sets">The sets.</param>
    /// <param name="noise">The label of rows that are fitted but not scored, if there is one.</param>
    /// <param name="peers">Runs scikit-learn.</param>
    public static void Run(LabelledSet[] sets, string? noise, Peers peers)
    {
        Console.WriteLine($"{Machine.Description}\n{peers}");
        Table.Start(
            $"Adjusted Rand index, as a mean over {Seeds} seeds. The peers are given the true size, and get gaps filled with means",
            "Set",
            "Mixture, size given",
            "Nothing given",
            "GaussianMixture, size given",
            "Nothing given",
            "scikit-learn's mixture",
            "k-means, standardised",
            "Seconds of the first four"
        );
        List<double[]> indices = [];
        foreach (LabelledSet set in sets)
        {
            int[] scored = [.. Enumerable.Range(0, set.Rows.Length).Where(row => set.LabelNames[set.Labels[row]] != noise)],
                truth = [.. scored.Select(row => set.Labels[row])];
            int size = truth.Distinct().Count();
            double Index(IEnumerable<double> labellings) =>
                labellings
                    .Chunk(set.Rows.Length)
                    .Average(labels => Metrics.AdjustedRand(truth, [.. scored.Select(row => labels[row])]));
            (double Index, double Seconds) Ours(Func<int, Func<int, int>> fit)
            {
                List<Func<int, int>> models = [];
                double seconds = Machine.Median([
                    .. Enumerable.Range(0, Seeds).Select(seed => Machine.Seconds(() => models.Add(fit(seed)))),
                ]);
                return (Index(models.SelectMany(predict => set.Rows.Select((_, row) => (double)predict(row)))), seconds);
            }

            (double Index, double Seconds)[] ours =
            [
                .. from fit in new[] { FitTable, FitGaussian }
                from clusters in new int?[] { size, null }
                select Ours(seed => fit(set, clusters, seed)),
            ];
            object[] task = [peers.Write("rows", set.Rows), set.Features, size];
            indices.Add([
                .. ours.Select(own => own.Index),
                Index(peers.ScikitLearn(set.Rows.Length, ["labels", .. task, 1, Seeds])),
                Index(peers.ScikitLearn(set.Rows.Length, ["k_means", .. task, Seeds])),
            ]);
            Table.Row([
                set.Name,
                .. indices[^1].Select(index => $"{index:F2}"),
                string.Join(" / ", ours.Select(own => $"{own.Seconds:F2}")),
            ]);
        }

        Table.Row(["mean", .. Enumerable.Range(0, 6).Select(column => $"{indices.Average(row => row[column]):F3}"), ""]);
    }

    /// <summary>Gives the cluster of each row, by its position.</summary>
    private static Func<int, int> FitTable(LabelledSet set, int? clusters, int seed)
    {
        MixtureModel model = TableMixture.Fit(set.Table!, new() { NumberOfClusters = clusters, Seed = seed }).Model;
        return row => model.Predict(set.Cells[row]);
    }

    private static Func<int, int> FitGaussian(LabelledSet set, int? clusters, int seed)
    {
        GaussianMixtureModel model = GaussianMixture.Fit(set.Rows, new() { NumberOfClusters = clusters, Seed = seed }).Model;
        return row => model.Predict(set.Rows[row]);
    }
}
