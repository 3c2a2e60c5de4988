using MathNet.Numerics.Statistics;

namespace MLNet.Mixtures.Benchmarks;

/// <summary>Measures of agreement with labels. Each is NaN if what it is given is.</summary>
internal static class Metrics
{
    /// <summary>Hubert and Arabie's adjusted Rand index.</summary>
    public static double AdjustedRand(int[] truth, double[] found)
    {
        static double Pairs<T>(IEnumerable<T> labels)
            where T : notnull => labels.CountBy(label => label).Sum(group => group.Value * (group.Value - 1.0) / 2);

        double expected = Pairs(truth) * Pairs(found) / (truth.Length * (truth.Length - 1.0) / 2);
        return found.Any(double.IsNaN)
            ? double.NaN
            : (Pairs(truth.Zip(found)) - expected) / ((Pairs(truth) + Pairs(found)) / 2 - expected);
    }

    /// <summary>The area under the ROC curve, times 100, by the rank-sum formula.</summary>
    public static double Auc(int[] truth, double[] scores)
    {
        double positives = truth.Sum(),
            rankSum = scores.Ranks(RankDefinition.Average).Where((_, i) => truth[i] == 1).Sum();
        return scores.Any(double.IsNaN)
            ? double.NaN
            : 100 * (rankSum - positives * (positives + 1) / 2) / (positives * (truth.Length - positives));
    }
}
