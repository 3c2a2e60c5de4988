using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>Pictures, embeddings and a hundred correlated features, with all options at their defaults.</summary>
internal static class WideBenchmark
{
    private const int Seeds = 3;

    public static void Run(Peers peers)
    {
        Console.WriteLine($"{Machine.Description}\n{peers}");
        Table.Start(
            $"Pictures, with the size given: means over {Seeds} seeds",
            "Set",
            "Our index",
            "Its range",
            "k-means",
            "Our seconds",
            "k-means",
            "Ratio",
            "Chosen"
        );
        if (PictureSet.Load("digits", peers) is { } digits)
            Pictures("digits", digits, digits, peers);
        if (PictureSet.Load("train", peers) is { } train && PictureSet.Load("t10k", peers) is { } test)
            Pictures("Fashion-MNIST", train, test, peers);

        Table.Start(
            "Unit-length embeddings, with nothing given",
            "Rows × features",
            "Factors in the noise",
            "True size",
            "Our size",
            "Our index",
            "k-means, size given",
            "Seconds"
        );
        Embeddings(3000, 512, clusters: 5, factors: 10, tied: true, peers);
        Embeddings(5000, 512, clusters: 5, factors: 20, tied: false, peers);
        Embeddings(600, 256, clusters: 3, factors: 8, tied: true, peers);
        Embeddings(2000, 1536, clusters: 6, factors: 16, tied: true, peers);

        Table.Start(
            "60,000 × 100 in 8 components, with the size given: medians",
            "Structure",
            "Seconds",
            "Against Full",
            "Cycles",
            "Chosen"
        );
        Structures(new Workload("", 60_000, 100, 8, CovarianceType.Full));
    }

    private static void Pictures(string name, LabelledSet train, LabelledSet test, Peers peers)
    {
        var runs = Enumerable
            .Range(0, Seeds)
            .Select(seed =>
            {
                var (seconds, fit) = Timed(() =>
                    GaussianMixture.Fit(train.Rows, new() { NumberOfClusters = train.Classes, Seed = seed })
                );
                return (Seconds: seconds, Index: Index(fit.Model, test), fit.Report, Theirs: KMeans(train, test, seed, peers));
            })
            .ToArray();
        var (ours, theirs) = (runs.Average(run => run.Seconds), runs.Average(run => run.Theirs.Seconds));
        Table.Row(
            name,
            $"{runs.Average(run => run.Index):F3}",
            $"{runs.Min(run => run.Index):F2} to {runs.Max(run => run.Index):F2}",
            $"{runs.Average(run => run.Theirs.Index):F3}",
            $"{ours:F1}",
            $"{theirs:F1}",
            $"{ours / theirs:F1}×",
            $"{runs[0].Report.Structure}"
        );
    }

    /// <summary>Each factor spreads a cluster over half as far as clusters lie apart.</summary>
    private static void Embeddings(int count, int features, int clusters, int factors, bool tied, Peers peers)
    {
        var normal = new Normal(new Random(features + factors));
        Matrix<double> Loadings() => CreateMatrix.Random<double>(features, factors, normal) * 0.5;
        var (shared, offset) = (Loadings(), CreateVector.Random<double>(features, normal));
        var truth = new GaussianMixtureModel([
            .. from _ in Enumerable.Range(0, clusters)
            let mean = offset + CreateVector.Random<double>(features, normal) * 0.6
            select GaussianComponent.FromFactors(
                1.0 / clusters,
                mean,
                tied ? shared : Loadings(),
                CreateVector.Dense(features, 1.0)
            ),
        ]);
        double[][] raw = truth.Sample(count, seed: 1);
        var set = new LabelledSet(
            "",
            [.. raw.Select(row => CreateVector.Dense(row).Normalize(2).ToArray())],
            [.. raw.Select(row => truth.Predict(row))],
            []
        );

        var (seconds, fit) = Timed(() => GaussianMixture.Fit(set.Rows));
        Table.Row(
            $"{count:N0} × {features:N0}",
            $"{factors}, {(tied ? "shared" : "each its own")}",
            $"{clusters}",
            $"{fit.Report.NumberOfClusters}",
            $"{Index(fit.Model, set):F2}",
            $"{KMeans(set, set, 0, peers).Index:F2}",
            $"{seconds:F1}"
        );
    }

    private static void Structures(Workload workload)
    {
        float[][] rows = [.. workload.Generate()];
        double? full = null;
        foreach (
            CovarianceType? type in new CovarianceType?[] { CovarianceType.Full, null, CovarianceType.EVE, CovarianceType.VVE }
        )
        {
            var runs = Enumerable
                .Range(0, Seeds)
                .Select(seed =>
                    Timed(() =>
                        GaussianMixture.Fit(
                            rows,
                            new()
                            {
                                NumberOfClusters = workload.Components,
                                Covariance = type,
                                Seed = seed,
                            }
                        )
                    )
                )
                .ToArray();
            double seconds = Machine.Median(runs.Select(run => run.Seconds));
            Table.Row(
                $"{type?.ToString() ?? "unset"}",
                $"{seconds:F1}",
                $"{seconds / (full ??= seconds):F1}×",
                $"{Machine.Median(runs.Select(run => (double)run.Fit.Report.Iterations))}",
                string.Join(", ", runs.Select(run => run.Fit.Report.Covariance).Distinct())
            );
        }
    }

    private static (double Seconds, MixtureFit Fit) Timed(Func<MixtureFit> fit)
    {
        MixtureFit? result = null;
        return (Machine.Seconds(() => result = fit()), result!);
    }

    private static double Index(GaussianMixtureModel model, LabelledSet set) =>
        Metrics.AdjustedRand(set.Labels, [.. set.Rows.Select(row => (double)model.Predict(row))]);

    private static (double Seconds, double Index) KMeans(LabelledSet train, LabelledSet test, int seed, Peers peers)
    {
        double[] result = peers.ScikitLearn(
            1 + test.Rows.Length,
            "plain_k_means",
            peers.Write("rows", train.Rows),
            peers.Write("test", test.Rows),
            train.Features,
            train.Classes,
            seed
        );
        return (result[0], Metrics.AdjustedRand(test.Labels, result[1..]));
    }
}
