using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>
/// Finds features that a whole cluster lacks, as renters lack a mortgage. The cluster has parameters for them all the same,
/// and those would be read as facts about it.
/// </summary>
internal static class LackingFeatures
{
    /// <summary>A cluster of a hundredth of the rows still has some forty among so many.</summary>
    private const int SampleSize = 4096;

    /// <summary>Chance leaves none where so many values were expected once in 20,000 times.</summary>
    private const double FewestExpected = 10;

    /// <summary>As a share of what was expected. It leaves room for rows of other clusters that stray in.</summary>
    private const double MostObserved = 0.05;

    /// <param name="rows">Raw rows.</param>
    /// <param name="model">The one that was fitted to them.</param>
    /// <param name="nameOf">Names a feature.</param>
    public static IEnumerable<MixtureWarning> Warnings(ITrainingRows rows, FittedMixture model, Func<int, string> nameOf)
    {
        if (rows.Summary.IncompleteRows == 0)
            yield break;

        var (sizes, observed) = Count(rows.Sample(SampleSize, seed: 0), model.CreateScorer());
        double[] shares = [.. observed[0].Select((_, f) => observed.Sum(own => own[f]) / (double)sizes.Sum())];
        string[] lacking =
        [
            .. from cluster in Enumerable.Range(0, sizes.Length)
            from feature in Enumerable.Range(0, shares.Length)
            let expected = sizes[cluster] * shares[feature]
            where expected >= FewestExpected && observed[cluster][feature] < MostObserved * expected
            select $"{nameOf(feature)} in {Text.Cluster(cluster)}",
        ];
        if (lacking is not [])
        {
            yield return new(
                WarningKind.LackingFeature,
                $"Hardly any row has a value of {Text.Join(lacking)}, so what the model says of it there is a guess. "
                    + "If a missing value means something, such as none, fill it in with that value or add a flag for it."
            );
        }
    }

    /// <summary>The rows in each cluster, and those of them that have each feature.</summary>
    private static (int[] Sizes, int[][] Observed) Count(RowStore sample, IRowScores scorer)
    {
        var sizes = new int[scorer.LogTerms.Length];
        int[][] observed = Array.ConvertAll(sizes, _ => new int[sample.FeatureCount]);
        foreach (var (values, _, _) in sample.Rows())
        {
            sample.Scheduler.Cancellation.ThrowIfRequested();
            values.CopyTo(scorer.Row, 0);
            scorer.Score();
            sizes[scorer.Best]++;
            for (int f = 0; f < values.Length; f++)
                observed[scorer.Best][f] += double.IsNaN(values[f]) ? 0 : 1;
        }

        return (sizes, observed);
    }
}
