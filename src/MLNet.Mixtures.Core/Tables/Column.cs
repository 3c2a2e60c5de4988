using MLNet.Mixtures.Coding;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Tables;

/// <summary>The values of one feature in a sample of raw rows, without those that are missing.</summary>
/// <param name="Raw">The feature.</param>
/// <param name="Rows">The position of each value in the sample.</param>
/// <param name="Values">The raw values.</param>
/// <param name="Weights">Their weights, which sum to about their number.</param>
internal sealed record Column(RawFeature Raw, int[] Rows, double[] Values, double[] Weights)
{
    /// <summary>The distinct values in the order that they first show, each with its weight and its number of rows.</summary>
    public (double Value, double Weight, int Count)[] Levels =>
        field ??= [
            .. Values
                .Zip(Weights)
                .GroupBy(pair => pair.First + 0.0, pair => pair.Second)
                .Select(own => (own.Key, own.Sum(), own.Count())),
        ];

    public double TotalWeight => Weights.Sum();

    public static Column[] Of(IReadOnlyList<RawFeature> features, RowStore sample)
    {
        double[][] rows = [.. sample.Rows().Select(row => row.Values)];
        double[] weights = [.. sample.Weights()];
        int[] all = [.. Enumerable.Range(0, rows.Length)];
        return sample.Scheduler.Map([.. Enumerable.Range(0, features.Count)], f =>
            new Column(features[f], all, Array.ConvertAll(rows, row => row[f]), weights).Where(value => !double.IsNaN(value))
        );
    }

    public Column Where(Func<double, bool> keeps)
    {
        int[] kept = [.. Enumerable.Range(0, Values.Length).Where(i => keeps(Values[i]))];
        return new(
            Raw,
            Array.ConvertAll(kept, i => Rows[i]),
            Array.ConvertAll(kept, i => Values[i]),
            Array.ConvertAll(kept, i => Weights[i])
        );
    }

    public FeatureScale Measure() => FeatureScale.Measure([.. Values], Weights, Values.Min(), Values.Max());
}
