using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>How unsure a mixture is of its rows' clusters, summed over the rows by weight.</summary>
/// <param name="Entropy">Of −Σ p log p over a row's posteriors.</param>
/// <param name="Doubt">Of −log of its largest posterior.</param>
internal readonly record struct Overlap(double Entropy, double Doubt)
{
    /// <summary>A whole pass for these would be a large part of a quick fit. So many rows give them to a few percent.</summary>
    private const int MostRows = 1 << 14;

    public static Overlap Unknown => new(double.NaN, double.NaN);

    public static Overlap Of(ITrainingRows rows, Mixture mixture)
    {
        RowStore sample = rows.Sample(MostRows, seed: 0);
        var (clusters, count, each) = (mixture.Clusters(), mixture.ClusterCount, new Overlap[sample.Count]);
        sample.VisitPosteriors(mixture, evaluator =>
        {
            var shares = new double[count];
            for (int row = 0; row < evaluator.Tile.Count; row++)
            {
                Array.Clear(shares);
                for (int j = 0; j < clusters.Length; j++)
                    shares[clusters[j]] += evaluator.Terms(j)[row];
                each[evaluator.Tile.FirstRow + row] = OfRow(shares, evaluator.Sums[row]);
            }
        });

        double[] weights = [.. sample.Weights()];
        return new(
            each.Select((row, i) => weights[i] * row.Entropy).Sum(),
            each.Select((row, i) => weights[i] * row.Doubt).Sum()
        );
    }

    private static Overlap OfRow(double[] terms, double sum)
    {
        var (entropy, largest) = (0.0, 0.0);
        foreach (double term in terms)
        {
            double share = Math.Min(1, term / sum);
            (entropy, largest) = (share > 1e-15 ? entropy - share * Math.Log(share) : entropy, Math.Max(largest, share));
        }

        return new(entropy, -Math.Log(largest));
    }
}
