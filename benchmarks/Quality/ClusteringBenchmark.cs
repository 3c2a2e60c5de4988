namespace MLNet.Mixtures.Benchmarks;

/// <summary>How good the answers are with no tuning, beside scikit-learn and mclust.</summary>
internal static class ClusteringBenchmark
{
    private const int Seeds = 10;

    public static void Run(LabelledSet[] sets, Peers peers)
    {
        Console.WriteLine($"{Machine.Description}\n{peers}");
        WithTheSizeGiven(sets, peers);
        WithNothingGiven(sets, peers);
    }

    private static void WithTheSizeGiven(LabelledSet[] sets, Peers peers)
    {
        Table.Start(
            $"Adjusted Rand index with the true size given (means over {Seeds} seeds), "
                + "and the seeds on which full covariances end within 0.001 a row of EM from the true labels, or above",
            "Set",
            "Ours",
            "scikit-learn",
            "scikit-learn, 10 starts",
            "mclust",
            "Seeds at the optimum"
        );
        List<double[]> indices = [];
        foreach (LabelledSet set in sets)
        {
            object[] task = ["labels", peers.Write("rows", set.Rows), set.Features, set.Classes];
            double Index(IEnumerable<double> labellings) =>
                labellings.Chunk(set.Rows.Length).Average(labels => Metrics.AdjustedRand(set.Labels, labels));
            indices.Add([
                Index(
                    Fits(set, new() { NumberOfClusters = set.Classes })
                        .SelectMany(fit => set.Rows.Select(row => (double)fit.Model.Predict(row)))
                ),
                Index(peers.ScikitLearn(set.Rows.Length, [.. task, 1, Seeds])),
                Index(peers.ScikitLearn(set.Rows.Length, [.. task, 10, 1])),
                Index(peers.Mclust(set.Rows.Length, task)),
            ]);

            GaussianMixtureModel fromLabels = GaussianMixture
                .Fit(new TrainingData(set.Rows) { Labels = set.Labels }, new() { Covariance = CovarianceType.Full })
                .Model;
            double bar = GaussianMixture
                .Fit(
                    set.Rows,
                    new()
                    {
                        InitialModel = fromLabels,
                        Accelerate = false,
                        MaximumNumberOfIterations = 10_000,
                    }
                )
                .Report.LogLikelihood;
            int reached = Fits(set, new() { NumberOfClusters = set.Classes, Covariance = CovarianceType.Full })
                .Count(fit => fit.Report.LogLikelihood >= bar - 0.001 * set.Rows.Length);
            Table.Row([set.Name, .. indices[^1].Select(index => $"{index:F3}"), $"{reached}"]);
        }

        Table.Row(["mean", .. Enumerable.Range(0, 4).Select(column => $"{indices.Average(row => row[column]):F3}"), ""]);
    }

    private static void WithNothingGiven(LabelledSet[] sets, Peers peers)
    {
        Table.Start(
            $"Choosing the size and structure (medians over {Seeds} seeds). "
                + "The comparison with Mclust is over sizes up to 9, or 20 where the truth is above 9; "
                + "larger sets are left out",
            "Set",
            "True size",
            "Our size",
            "Seeds within 10%",
            "Our BIC",
            "With nesting free",
            "Mclust's BIC (size)",
            "Our time",
            "Mclust's time",
            "Ratio"
        );
        foreach (LabelledSet set in sets)
        {
            double[] sizes = [.. Fits(set, new()).Select(fit => (double)fit.Report.NumberOfClusters)];
            string[] cells =
            [
                set.Name,
                $"{set.Classes}",
                $"{Machine.Median(sizes):F0}",
                $"{sizes.Count(size => Math.Abs(size - set.Classes) <= 0.1 * set.Classes)}",
            ];
            if (set.Classes >= 20 || set.Features > 16)
            {
                Table.Row([.. cells, "", "", "", "", "", ""]);
                continue;
            }

            int most = set.Classes > 9 ? 20 : 9;
            MixtureFit[] fits = [];
            double Bic(MixtureFit[] of) => Machine.Median(of.Select(fit => fit.Report.Bic));
            double free = Bic(Fits(set, new() { MaximumNumberOfClusters = most, PreferDistinctClusters = false }));
            double seconds = Machine.Seconds(() => fits = Fits(set, new() { MaximumNumberOfClusters = most })) / Seeds;
            double[] theirs = peers.Mclust(3, "choose", peers.Write("rows", set.Rows), set.Features, most);
            Table.Row([
                .. cells,
                $"{Bic(fits):F1}",
                $"{free:F1}",
                $"{theirs[1]:F1} ({theirs[2]})",
                $"{seconds:F3} s",
                $"{theirs[0]:F2} s",
                $"{theirs[0] / seconds:F0}×",
            ]);
        }
    }

    private static MixtureFit[] Fits(LabelledSet set, MixtureOptions options) =>
        [
            .. Enumerable
                .Range(0, Seeds)
                .Select(seed =>
                {
                    options.Seed = seed;
                    return GaussianMixture.Fit(set.Rows, options);
                }),
        ];
}
