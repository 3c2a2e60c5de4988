namespace MLNet.Mixtures.Common;

/// <summary>The smallest value that has at least a given share of the weight at or below it.</summary>
internal static class Quantile
{
    /// <summary>Both arrays are reordered.</summary>
    public static double Weighted(double[] values, double[] weights, double share)
    {
        Array.Sort(values, weights);
        return OfSorted(values, weights, share);
    }

    public static double OfSorted(double[] values, double[] weights, double share)
    {
        double left = share * weights.Sum() * (1 - 1e-12);
        int i = 0;
        while (i < values.Length - 1 && (left -= weights[i]) > 0)
            i++;
        return values[i];
    }
}
