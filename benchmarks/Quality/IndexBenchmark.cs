namespace MLNet.Mixtures.Benchmarks;

/// <summary>The adjusted Rand index alone, on sets that may have categories, missing values and rows of noise.</summary>
internal static class IndexBenchmark
{
    private const int Seeds = 3;

    /// <param name="sets">The sets.</param>
    /// <param name="noise">The label of rows that are fitted but not scored, if there is one.</param>
    /// <param name="peers">Runs scikit-learn, Genie and HDBSCAN.</param>
    public static void Run(LabelledSet[] sets, string? noise, Peers peers)
    {
        Console.WriteLine($"{Machine.Description}\n{peers}");
        Table.Start(
            $"Adjusted Rand index, as a mean over {Seeds} seeds. Peers get means for missing values, and all but HDBSCAN the true size",
            "Set",
            "Mixture, size given",
            "Nothing given",
            "GaussianMixture, size given",
            "Nothing given",
            "scikit-learn's mixture",
            "k-means, standardised",
            "Genie",
            "HDBSCAN",
            "Mixture against GaussianMixture with nothing given",
            "Seconds of the first four"
        );
        List<double[]> indices = [],
            ratios = [];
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
                Index(peers.Shapes(set.Rows.Length, ["genie", .. task])),
                Index(peers.Shapes(set.Rows.Length, ["hdbscan", .. task[..2]])),
            ]);
            ratios.Add([ours[0].Seconds / ours[3].Seconds, ours[1].Seconds / ours[3].Seconds]);
            Table.Row([
                set.Name,
                .. indices[^1].Select(index => $"{index:F2}"),
                $"{ratios[^1][0]:F1}× / {ratios[^1][1]:F1}×",
                string.Join(" / ", ours.Select(own => $"{own.Seconds:F2}")),
            ]);
        }

        Table.Row([
            "mean; median ratio",
            .. indices[0].Select((_, column) => $"{indices.Average(row => row[column]):F3}"),
            string.Join(" / ", ratios[0].Select((_, column) => $"{Machine.Median(ratios.Select(row => row[column])):F1}×")),
            "",
        ]);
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
