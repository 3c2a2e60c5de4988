using MathNet.Numerics.Distributions;

namespace MLNet.Mixtures.Tests;

/// <summary>Seeded tables, and short ways to fit them.</summary>
internal static class TableSamples
{
    public static string[] CustomerColumns { get; } = ["Age", "Income", "Spend", "Bonus", "Rating", "Region", "Member"];

    /// <summary>The true cluster of each of <see cref="Customers"/>.</summary>
    public static int[] Segments { get; } = Runs(260, 200, 140);

    /// <summary>Three clear clusters with a feature of every kind. Spend has a point mass but is mostly observed, and bonus is sparse.</summary>
    public static object?[][] Customers(int seed = 1, double missing = 0, int[]? segments = null) =>
        Rows(seed, segments ?? Segments, (segment, random) =>
        {
            double wealth = random.NextNormal();
            object?[] row =
            [
                random.NextNormal(30 + 20 * segment + 1.5 * wealth, 2),
                Math.Exp(random.NextNormal(9 + segment % 2 * 3 + 0.6 * wealth, 0.5)),
                random.NextDouble() < 0.2 + 0.1 * segment ? 0.0 : random.NextNormal(200 + 100 * segment + 15 * wealth, 15),
                random.NextDouble() < 0.9 - 0.15 * segment ? 0.0 : random.NextNormal(50 + 30 * segment, 6),
                1 + Binomial.Sample(random, 0.2 + 0.3 * segment, 4),
                random.NextDouble() < 0.7 ? "NSE"[segment..][..1] : "NSEW"[random.Next(4)..][..1],
                random.NextDouble() < 0.1 + 0.4 * segment,
            ];
            return [.. row.Select(cell => random.NextDouble() < missing ? null : cell)];
        });

    /// <summary>A row for each of the groups in turn.</summary>
    public static object?[][] Rows(int seed, int[] groups, Func<int, Random, object?[]> row)
    {
        var random = new Random(seed * 7919 + 13);
        return [.. groups.Select(group => row(group, random))];
    }

    /// <summary>The columns are named A, B, C and so on, unless the rows are <see cref="Customers"/> in width.</summary>
    public static TableData TableOf(object?[][] rows) =>
        new(
            rows[0].Length == CustomerColumns.Length
                ? CustomerColumns
                : rows[0].Select((_, f) => f < 26 ? $"{(char)('A' + f)}" : $"F{f}"),
            rows
        );

    public static TableFit Fit(object?[][] rows, int? clusters = null, int seed = 0) =>
        TableMixture.Fit(TableOf(rows), new() { NumberOfClusters = clusters, Seed = seed });

    public static int[] Clusters(MixtureModel model, object?[][] rows) => [.. rows.Select(row => model.Predict(row))];

    public static FeatureKind[] Kinds(MixtureReport report) => [.. report.Features.Select(feature => feature.Kind)];

    /// <summary>A draw from Student's t about a centre, with the identity as its scale.</summary>
    public static object?[] NextStudent(this Random random, double freedom, params double[] centre)
    {
        double stretch = Math.Sqrt(freedom / ChiSquared.Sample(random, freedom));
        return [.. centre.Select(mean => (object?)random.NextNormal(mean, stretch))];
    }
}
