using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>Compares a model's clusters with those of other models, on a sample of the rows. It follows Hennig (2007).</summary>
internal sealed class Stability
{
    /// <summary>A cluster of a tenth of the rows then has its Jaccard index to about 0.01.</summary>
    private const int SampleSize = 1 << 13;

    private readonly (double[] Values, double Weight, int Label)[] _rows;
    private readonly int[] _own;
    private readonly int _count;

    public Stability(LocalRows rows, IRowScores own)
    {
        _rows = [.. rows.Sample(SampleSize, seed: 0).Rows()];
        (_own, _count) = (ClustersOf(own), own.LogTerms.Length);
    }

    /// <summary>For each cluster, its Jaccard index with the most similar of another model's; 0 if it has no rows.</summary>
    public double[] Beside(IRowScores other)
    {
        int[] theirs = ClustersOf(other);
        int count = other.LogTerms.Length;
        var (both, ownSizes, theirSizes) = (new double[_count, count], new double[_count], new double[count]);
        for (int i = 0; i < _rows.Length; i++)
        {
            both[_own[i], theirs[i]] += _rows[i].Weight;
            ownSizes[_own[i]] += _rows[i].Weight;
            theirSizes[theirs[i]] += _rows[i].Weight;
        }

        return
        [
            .. ownSizes.Select(
                (size, j) => size == 0 ? 0 : theirSizes.Select((rival, k) => both[j, k] / (size + rival - both[j, k])).Max()
            ),
        ];
    }

    private int[] ClustersOf(IRowScores scorer) => Array.ConvertAll(_rows, row =>
        {
            row.Values.CopyTo(scorer.Row, 0);
            scorer.Score();
            return scorer.Best;
        });
}
