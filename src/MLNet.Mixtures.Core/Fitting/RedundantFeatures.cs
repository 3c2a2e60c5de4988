namespace MLNet.Mixtures;

/// <summary>
/// Features that are constant or exact linear functions of others. They say nothing about clusters, yet they
/// would put every component on the floor and distort every comparison. So the mixture is fitted without them, and
/// they are then given the same distribution in every component, which changes no posterior.
/// </summary>
internal sealed class RedundantFeatures
{
    private readonly Moments _all;

    /// <summary>For each redundant feature, its coefficient on each feature; empty for a constant.</summary>
    private readonly SortedDictionary<int, double[]> _coefficients;

    private RedundantFeatures(Moments all, SortedDictionary<int, double[]> coefficients)
    {
        (_all, _coefficients) = (all, coefficients);
        Kept = [.. Enumerable.Range(0, all.Mean.Length).Where(f => !coefficients.ContainsKey(f))];
    }

    public int[] Kept { get; }

    /// <summary>Null if no feature is redundant, or if all are.</summary>
    public static RedundantFeatures? Find(ITrainingRows rows, FeatureScales scales)
    {
        RowSummary summary = rows.Summary;
        int features = summary.FeatureCount;
        var byConstancy = Enumerable.Range(0, features).ToLookup(summary.IsConstant);
        var coefficients = new SortedDictionary<int, double[]>(
            byConstancy[true].ToDictionary(f => f, _ => Array.Empty<double>())
        );
        var all = new Moments(rows.TotalWeight, scales.Centres, SquareMatrix.Zero(features, diagonal: true));
        if (LinearRelations.Find(rows, scales, [.. byConstancy[false]]) is var (moments, relations))
        {
            all = moments;
            foreach (var (feature, coefficient) in relations)
                coefficients[feature] = coefficient;
        }

        return coefficients.Count > 0 && coefficients.Count < features ? new(all, coefficients) : null;
    }

    public IEnumerable<string> Warnings(IReadOnlyList<string>? names) =>
        from redundant in _coefficients
        group Text.Feature(redundant.Key, names) by redundant.Value.Length == 0 into kind
        select $"The clusters were found without {Text.Join(kind)}: "
            + $"{(kind.Key ? "it is constant" : "it repeats other features, or is a linear function of them")}. "
            + "Every component gives it the same distribution, with any variance that it lacks taken from the floor. "
            + "Consider dropping it.";

    /// <summary>
    /// Puts the redundant features back: as functions of the others if covariances are full, or else as independent of
    /// them.
    /// </summary>
    public Mixture Restore(Mixture mixture, VarianceFloor floor, bool diagonal) =>
        new(
            mixture.Select(component =>
            {
                int size = _all.Mean.Length;
                double[] mean = [.. _all.Mean];
                var covariance = SquareMatrix.Zero(size, diagonal);
                for (int a = 0; a < Kept.Length; a++)
                {
                    mean[Kept[a]] = component.Mean[a];
                    for (int b = diagonal ? a : 0; b <= a; b++)
                        covariance[Kept[a], Kept[b]] = covariance[Kept[b], Kept[a]] = component.Covariance.Matrix[a, b];
                }

                if (!diagonal)
                {
                    var map = SquareMatrix.Uniform(size, 1).Copy(diagonal: false);
                    foreach (var (f, coefficient) in _coefficients)
                    {
                        map[f, f] = 0;
                        coefficient.CopyTo(map.Row(f));
                        mean[f] += Vectors.Dot(coefficient, Vectors.Difference(mean, _all.Mean));
                    }

                    covariance = covariance.Transform(map);
                }

                foreach (int f in _coefficients.Keys)
                {
                    covariance[f, f] += diagonal
                        ? Math.Max(floor[f], _all.Spread[f, f])
                        : Math.Max(floor[f], 1e-12 * _all.Spread[f, f]);
                }

                return new Component(
                    component.Weight,
                    mean,
                    CovarianceMatrix.Create(covariance).Floored(component.Covariance.FlooredDirections)
                );
            })
        );
}
