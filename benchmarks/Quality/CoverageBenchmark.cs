using MathNet.Numerics.Distributions;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>How often the bootstrap's 95% intervals hold the truth, over many made-up samples of each kind.</summary>
internal static class CoverageBenchmark
{
    private const int Samples = 600;

    private static readonly Case[] Cases =
    [
        new("Three clusters far apart", 300, [0.5, 0.3, 0.2], Gap: 6),
        new("Three that touch, with the structure chosen", 300, [0.5, 0.3, 0.2], Gap: 4, options => options.Covariance = null),
        new("Two that overlap", 500, [0.6, 0.4], Gap: 2.5),
        new("Few rows", 80, [0.75, 0.25], Gap: 6),
        new("15% of the cells missing", 400, [0.6, 0.4], Gap: 4) { Missing = 0.15 },
        new("Sampling weights", 400, [0.6, 0.4], Gap: 4, options => options.WeightKind = WeightKind.Sampling),
        new("5% trimmed", 400, [0.6, 0.4], Gap: 4, options => options.TrimmedFraction = 0.05),
        new("A table with a skew, a flag and a point mass", 400, [0.6, 0.4], Gap: 4) { IsTable = true },
    ];

    public static void Run()
    {
        Table.Start($"Coverage over {Samples} samples", "Data", "Rows", "Weights", "Means");
        foreach (Case each in Cases)
        {
            var random = new Random(1);
            bool[][] clusters = [.. Enumerable.Range(0, Samples).SelectMany(_ => Covered(each, random))];
            double Percent(Range figures) => clusters.SelectMany(own => own[figures]).Average(covered => covered ? 100 : 0);
            Table.Row(each.Name, $"{each.Rows}", $"{Percent(..1):F1}%", $"{Percent(1..):F1}%");
        }
    }

    /// <summary>For each cluster of one sample: whether its weight is covered, and then each of its means.</summary>
    private static IEnumerable<bool[]> Covered(Case each, Random random)
    {
        double[] Truth(int j) => [each.Weights[j], each.Gap * j, 2 * (j % 2), Math.Exp(j + 0.7 * 0.7 / 2), 0.2 + 0.3 * j, 5];
        double[] Row(int j) =>
            [
                Normal.Sample(random, Truth(j)[1], 1),
                Normal.Sample(random, Truth(j)[2], 1 + 0.3 * j),
                LogNormal.Sample(random, j, 0.7),
                Bernoulli.Sample(random, Truth(j)[4]),
                Bernoulli.Sample(random, 0.5) * Normal.Sample(random, 10, 1),
            ];
        double[][] rows = [.. Categorical.Samples(random, each.Weights).Take(each.Rows).Select(Row)];
        return Bootstrap(each, rows, random)
            .Clusters.OrderBy(cluster => cluster.Means[0]!.Value)
            .Select(
                (cluster, j) =>
                    cluster
                        .Means.Prepend(cluster.Weight)
                        .Zip(Truth(j), (found, truth) => found!.Low <= truth && truth <= found.High)
                        .ToArray()
            );
    }

    private static MixtureBootstrap Bootstrap(Case each, double[][] rows, Random random)
    {
        var refits = new BootstrapOptions { NumberOfSearches = 0, Seed = random.Next() };
        if (each.IsTable)
        {
            var table = new TableData(["A", "B", "C", "D", "E"], rows.Select(row => row.Cast<object?>().ToArray()));
            return TableMixture.Fit(table, new() { NumberOfClusters = each.Weights.Length }).Bootstrap(table, refits);
        }

        var options = new MixtureOptions { NumberOfClusters = each.Weights.Length, Covariance = CovarianceType.Full };
        each.Change?.Invoke(options);
        rows =
        [
            .. rows.Select(row => Array.ConvertAll(row[..2], value => random.NextDouble() < each.Missing ? double.NaN : value)),
        ];
        var data = new TrainingData(rows)
        {
            Weights = options.WeightKind == WeightKind.Sampling ? [.. rows.Select(_ => LogNormal.Sample(random, 7, 0.6))] : null,
        };
        return GaussianMixture.Fit(data, options).Bootstrap(data, refits);
    }

    /// <param name="Name">For the table.</param>
    /// <param name="Rows">In each sample.</param>
    /// <param name="Weights">Those of the clusters.</param>
    /// <param name="Gap">Between their centres in the first feature, in deviations.</param>
    /// <param name="Change">To the options, which otherwise give the size and full covariances.</param>
    private sealed record Case(string Name, int Rows, double[] Weights, double Gap, Action<MixtureOptions>? Change = null)
    {
        public double Missing { get; init; }

        public bool IsTable { get; init; }
    }
}
