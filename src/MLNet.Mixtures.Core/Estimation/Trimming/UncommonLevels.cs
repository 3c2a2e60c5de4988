using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// What a row may be forgiven in trimming for one uncommon level, such as a set flag or an amount that is usually
/// zero. Without it, every row with that level would be trimmed, and the model would find them all anomalous.
/// </summary>
/// <param name="Features">The features that have levels, each with its median and its variance, rounding included.</param>
internal sealed record UncommonLevels(IReadOnlyList<(int Feature, double Centre, double Variance)> Features)
{
    /// <summary>A value one step from the mean, in a variance of step² / 12: the most that a flag can cost.</summary>
    private const double MostCost = 6;

    public static UncommonLevels Of(FeatureScales scales) =>
        new([
            .. from each in scales.Features.Index()
            let scale = each.Item
            where scale.LevelStep is not null
            select (each.Index, scale.Centre, Math.Pow(scale.Spread, 2) + Math.Pow(scale.LevelStep!.Value, 2) / 12),
        ]);

    /// <summary>For each row of a tile whose missing values are still NaN, the −log density that its costliest level adds.</summary>
    public void Costs(Tile tile, Span<double> costs)
    {
        costs.Clear();
        foreach (var (feature, centre, variance) in Features)
        {
            ReadOnlySpan<double> values = tile.Values.Line(feature);
            for (int i = 0; i < costs.Length; i++)
            {
                double cost = (values[i] - centre) * (values[i] - centre) / variance / 2;
                if (cost > costs[i])
                    costs[i] = Math.Min(cost, MostCost);
            }
        }
    }
}
