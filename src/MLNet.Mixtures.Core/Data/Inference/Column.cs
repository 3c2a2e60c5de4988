using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Data;

/// <summary>The values of one feature in a sample of raw rows, without those that are missing.</summary>
/// <param name="Raw">The feature.</param>
/// <param name="Rows">The position of each value in the sample.</param>
/// <param name="Values">The raw values.</param>
/// <param name="Weights">Their weights, which sum to about their number.</param>
internal sealed record Column(RawFeature Raw, int[] Rows, double[] Values, double[] Weights)
{
    /// <summary>The distinct values in the order that they first show, each with its weight and its number of rows.</summary>
    public (double Value, double Weight, int Count)[] Levels => field ??= Tally();

    public double TotalWeight => Weights.Sum();

    public static Column[] Of(IReadOnlyList<RawFeature> features, RowStore sample)
    {
        var (rows, weights) = (sample.Rows().Select(row => row.Values).ToArray(), sample.Weights().ToArray());
        return sample.Scheduler.Map([.. Enumerable.Range(0, features.Count)], f => Of(features[f], f, rows, weights));
    }

    /// <summary>The feature at a position of some rows.</summary>
    [MethodImpl(Jit.Hot)]
    public static Column Of(RawFeature feature, int position, double[][] rows, double[] weights)
    {
        var (kept, values, count) = (new int[rows.Length], new double[rows.Length], 0);
        for (int row = 0; row < rows.Length; row++)
        {
            (kept[count], values[count]) = (row, rows[row][position]);
            count += double.IsNaN(values[count]) ? 0 : 1;
        }

        return count == rows.Length
            ? new(feature, kept, values, weights)
            : new(feature, kept[..count], values[..count], Array.ConvertAll(kept[..count], row => weights[row]));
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

    [MethodImpl(Jit.Hot)]
    private (double, double, int)[] Tally()
    {
        List<(double Value, double Weight, int Count)> levels = [];
        Dictionary<double, int> positions = [];
        for (int i = 0, position = 0; i < Values.Length; i++)
        {
            if ((i == 0 || Values[i] != Values[i - 1]) && !positions.TryGetValue(Values[i] + 0.0, out position))
            {
                positions[Values[i] + 0.0] = position = levels.Count;
                levels.Add((Values[i] + 0.0, 0, 0));
            }

            ref var level = ref CollectionsMarshal.AsSpan(levels)[position];
            (level.Weight, level.Count) = (level.Weight + Weights[i], level.Count + 1);
        }

        return [.. levels];
    }
}
