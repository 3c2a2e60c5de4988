using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>
/// ROC AUC and time beside isolation forest, neighbour distance and ML.NET's RandomizedPca: at most 10,000 rows, and a
/// stratified 70/30 split, made three times, or five for a small set.
/// </summary>
internal static class AnomalyBenchmark
{
    private const int MostRows = 10_000,
        SmallSet = 2000,
        WarmUps = 3,
        Forest = 2;

    private static readonly string[] Detectors =
    [
        "Mixture",
        "GaussianMixture",
        "Isolation forest",
        "Fifth neighbour",
        "RandomizedPca",
    ];

    public static void Run(LabelledSet[] sets, Peers peers)
    {
        Console.WriteLine($"{Machine.Description}\n{peers}");
        Table.Start(
            "ROC AUC × 100 with anomalies left in the training rows / trained on normal rows only; "
                + "and median times of our two over the forest's",
            ["Set", .. Detectors, "Fitting", "Scoring"]
        );

        // The first fits of a process mostly wait for the compiler.
        for (int run = 0; run < WarmUps; run++)
            Compare(sets[0], seed: run, clean: false, peers);

        List<(double Dirty, double Clean)[]> all = [];
        foreach (LabelledSet set in sets)
        {
            Result[][] Runs(bool clean) =>
                [.. Enumerable.Range(0, set.Rows.Length < SmallSet ? 5 : 3).Select(seed => Compare(set, seed, clean, peers))];
            var (dirty, clean) = (Runs(clean: false), Runs(clean: true));
            double Median(int detector, Func<Result, double> time) =>
                dirty.Select(run => time(run[detector])).Order().ElementAt(dirty.Length / 2);
            string Ratios(Func<Result, double> time) =>
                $"{Median(0, time) / Median(Forest, time):F2}, {Median(1, time) / Median(Forest, time):F2}";
            all.Add([.. Detectors.Select((_, d) => (dirty.Average(run => run[d].Auc), clean.Average(run => run[d].Auc)))]);
            Table.Row([set.Name, .. Means([all[^1]]), Ratios(result => result.Fitting), Ratios(result => result.Scoring)]);
        }

        Table.Row(["mean", .. Means(all), "", ""]);
        Table.Row(["first, third and so on", .. Means(all.Where((_, set) => set % 2 == 0)), "", ""]);
        if (all.Count > 1)
            Table.Row(["the others", .. Means(all.Where((_, set) => set % 2 == 1)), "", ""]);
    }

    private static IEnumerable<string> Means(IEnumerable<(double Dirty, double Clean)[]> sets) =>
        Detectors.Select((_, d) => $"{sets.Average(set => set[d].Dirty):F1} / {sets.Average(set => set[d].Clean):F1}");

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

        IEnumerable<Result> others = peers
            .ScikitLearn(
                2 * (2 + test.Length),
                "detectors",
                peers.Write("train", train),
                peers.Write("test", test),
                set.Features,
                seed
            )
            .Chunk(2 + test.Length)
            .Select(values => new Result(Metrics.Auc(truth, values[2..]), values[0], values[1]));

        // RandomizedPca's default rank of 20 would leave no residual on most of these sets, and it needs standardised features.
        return
        [
            Measure(context.AnomalyDetection.Trainers.Mixture(["Features"])),
            Measure(context.AnomalyDetection.Trainers.GaussianMixture()),
            .. others,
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
