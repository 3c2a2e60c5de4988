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
            "Ours, size given",
            "Ours, nothing given",
            "scikit-learn's mixture",
            "k-means, standardised",
            "Our seconds, size given",
            "Nothing given"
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
            (double Index, double Seconds) Ours(int? clusters)
            {
                List<GaussianMixtureModel> models = [];
                void Fit() =>
                    models.Add(GaussianMixture.Fit(set.Rows, new() { NumberOfClusters = clusters, Seed = models.Count }).Model);
                double seconds = Machine.Median([.. Enumerable.Range(0, Seeds).Select(_ => Machine.Seconds(Fit))]);
                return (Index(models.SelectMany(model => set.Rows.Select(row => (double)model.Predict(row)))), seconds);
            }

            var (given, free) = (Ours(size), Ours(null));
            object[] task = [peers.Write("rows", set.Rows), set.Features, size];
            indices.Add([
                given.Index,
                free.Index,
                Index(peers.ScikitLearn(set.Rows.Length, ["labels", .. task, 1, Seeds])),
                Index(peers.ScikitLearn(set.Rows.Length, ["k_means", .. task, Seeds])),
                given.Seconds,
                free.Seconds,
            ]);
            Table.Row([set.Name, .. indices[^1].Select(index => $"{index:F2}")]);
        }

        Table.Row(["mean", .. Enumerable.Range(0, 6).Select(column => $"{indices.Average(row => row[column]):F3}")]);
    }
}
