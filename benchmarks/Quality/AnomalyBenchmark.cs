using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>
/// ROC AUC beside isolation forest and ML.NET's RandomizedPca: at most 10,000 rows, a stratified 70/30 split, three
/// seeds.
/// </summary>
internal static class AnomalyBenchmark
{
    private const int Seeds = 3,
        MostRows = 10_000;

    public static void Run(LabelledSet[] sets, Peers peers)
    {
        Console.WriteLine($"{Machine.Description}\n{peers}");
        Table.Start(
            "ROC AUC × 100 with anomalies left in the training rows / trained on normal rows only",
            "Set",
            "Ours",
            "Isolation forest",
            "RandomizedPca"
        );
        List<(bool Clean, Result[] Results)> all = [];
        static string[] Cells(IEnumerable<(bool Clean, Result[] Results)> runs) =>
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(detector =>
                        string.Join(
                            " / ",
                            runs.GroupBy(run => run.Clean)
                                .Select(group => $"{group.Average(run => run.Results[detector].Auc):F1}")
                        )
                    ),
            ];

        foreach (LabelledSet set in sets)
        {
            var runs = Enumerable
                .Range(0, 2 * Seeds)
                .Select(run => (Clean: run >= Seeds, Results: Compare(set, run % Seeds, run >= Seeds, peers)))
                .ToArray();
            all.AddRange(runs);
            Table.Row([set.Name, .. Cells(runs)]);
        }

        Table.Row(["mean", .. Cells(all)]);
        Table.Row([
            "mean time to fit",
            .. Enumerable.Range(0, 3).Select(detector => $"{1000 * all.Average(run => run.Results[detector].Fitting):F0} ms"),
        ]);
        Table.Row([
            "mean time to score",
            .. Enumerable.Range(0, 3).Select(detector => $"{1000 * all.Average(run => run.Results[detector].Scoring):F1} ms"),
        ]);
    }

    private static Result[] Compare(LabelledSet set, int seed, bool clean, Peers peers)
    {
        int[] order = [.. Enumerable.Range(0, set.Rows.Length)];
        new Random(seed).Shuffle(order);
        order = [.. order.Take(MostRows)];
        int[] tested =
        [
            .. order.GroupBy(i => set.Labels[i]).SelectMany(group => group.Take((int)Math.Round(0.3 * group.Count()))),
        ];
        double[][] train = [.. order.Except(tested).Where(i => !clean || set.Labels[i] == 0).Select(i => set.Rows[i])],
            test = [.. tested.Select(i => set.Rows[i])];
        int[] truth = [.. tested.Select(i => set.Labels[i])];

        var context = new MLContext(seed);
        Result Measure(IEstimator<ITransformer> estimator)
        {
            var (training, testing) = (FeatureRow.View(context, train), FeatureRow.View(context, test));
            ITransformer? model = null;
            double[] scores = [];
            double fitting = Machine.Seconds(() => model = estimator.Fit(training));
            double scoring = Machine.Seconds(() =>
                scores = [
                    .. model!.Transform(testing).GetColumn<float>("Score").Select(score => float.IsNaN(score) ? 0.0 : score),
                ]
            );
            return new(Metrics.Auc(truth, scores), fitting, scoring);
        }

        // RandomizedPca's default rank of 20 would leave no residual on most of these sets, and it needs standardised features.
        double[] forest = peers.ScikitLearn(
            2 + test.Length,
            "forest",
            peers.Write("train", train),
            peers.Write("test", test),
            set.Features,
            seed
        );
        return
        [
            Measure(context.AnomalyDetection.Trainers.GaussianMixture()),
            new(Metrics.Auc(truth, forest[2..]), forest[0], forest[1]),
            Measure(
                context
                    .Transforms.NormalizeMeanVariance("Features", fixZero: false)
                    .Append(
                        context.AnomalyDetection.Trainers.RandomizedPca(
                            rank: Math.Max(1, set.Features / 3),
                            oversampling: 1,
                            seed: seed
                        )
                    )
            ),
        ];
    }

    private sealed record Result(double Auc, double Fitting, double Scoring);
}
