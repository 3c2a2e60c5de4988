using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>Default fits of ten numbers and ten text columns, beside those of twenty numbers, as medians over three seeds.</summary>
internal static class TableBenchmark
{
    private const int Columns = 10,
        Clusters = 5,
        Levels = 6;

    public static void Run()
    {
        Console.WriteLine(Machine.Description);
        Table.Start(
            "Whole fits, in seconds",
            "Rows",
            "Size",
            "GaussianMixture",
            "Mixture",
            "Ratio",
            "Against a tenth of the rows",
            "Chosen"
        );
        foreach (int? size in new int?[] { null, Clusters })
        {
            double before = double.NaN;
            foreach (int count in new[] { 100_000, 1_000_000 })
            {
                var workload = new Workload("table", count, 2 * Columns, Clusters, CovarianceType.Full, Separation: 4);
                float[][] numbers = [.. workload.Generate()];
                IDataView table = TableOf(workload with { Features = Columns });

                // The first fits also compile the code.
                Fits(new MLContext(0).Data.TakeRows(table, 20_000), size);
                TimedFit.Of(numbers[..20_000], size, null);
                var (gaussian, fits) = (TimedFit.MedianSeconds(TimedFit.Of(numbers, size, null)), Fits(table, size));
                double time = Machine.Median(fits.Select(fit => fit.Seconds));
                Table.Row(
                    $"{count:N0}",
                    size is null ? "Unset" : "Given",
                    $"{gaussian:F2}",
                    $"{time:F2}",
                    $"{time / gaussian:F1}×",
                    $"{time / before:F1}×",
                    string.Join(", ", fits.Select(fit => $"{fit.Report.NumberOfClusters} {fit.Report.Covariance}"))
                );
                before = time;
            }
        }
    }

    private static (double Seconds, MixtureReport Report)[] Fits(IDataView table, int? size) =>
        [
            .. Enumerable
                .Range(0, 3)
                .Select(seed =>
                {
                    var trainer = new MLContext(seed).Clustering.Trainers.Mixture(
                        [.. table.Schema.Select(column => column.Name)],
                        numberOfClusters: size
                    );
                    MixtureReport? report = null;
                    return (Machine.Seconds(() => report = trainer.Fit(table).Report), report!);
                }),
        ];

    /// <summary>In half of the text columns, each cluster has its own favourite level. The others are unrelated.</summary>
    private static IDataView TableOf(Workload workload)
    {
        var (truth, random) = (workload.Truth(), new Random(0));
        string[] levels = [.. Enumerable.Range(0, Levels).Select(level => $"level {level}")];
        var rows = new List<Row>();
        foreach (float[] numbers in workload.Generate())
        {
            int cluster = MathNet.Numerics.Distributions.Categorical.Sample(random, truth.Posteriors([.. numbers]));
            string Level(int column) =>
                levels[column % 2 == 0 && random.Next(2) == 0 ? (cluster + column) % Levels : random.Next(Levels)];
            rows.Add(
                new(numbers, Level(0), Level(1), Level(2), Level(3), Level(4), Level(5), Level(6), Level(7), Level(8), Level(9))
            );
        }

        return new MLContext(0).Data.LoadFromEnumerable(rows);
    }

    private sealed record Row(
        [property: VectorType(Columns)] float[] Numbers,
        string A,
        string B,
        string C,
        string D,
        string E,
        string F,
        string G,
        string H,
        string I,
        string J
    );
}
