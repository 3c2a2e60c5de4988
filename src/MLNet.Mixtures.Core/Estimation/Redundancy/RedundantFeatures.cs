using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Estimation;

/// <summary>A feature that is set aside.</summary>
/// <param name="Position">Among all the features.</param>
/// <param name="Coefficients">Its coefficient on every feature; empty for a constant.</param>
/// <param name="Variance">Its variance over all the rows.</param>
/// <param name="Floor">The variance that it is given where it has none.</param>
internal sealed record RedundantFeature(int Position, double[] Coefficients, double Variance, double Floor);

/// <summary>
/// Features that are constant or exact linear functions of others. They say nothing about clusters, yet they
/// would put every component on the floor and distort every comparison. So the mixture is fitted without them, and
/// they are then given the same distribution in every component, which changes no posterior.
/// </summary>
/// <param name="Means">The mean of every feature, which the functions pass through.</param>
/// <param name="Features">Those that are set aside, in order.</param>
internal sealed record RedundantFeatures(double[] Means, IReadOnlyList<RedundantFeature> Features)
{
    /// <summary>A value this many of the floor's deviations from where it should be is no rounding error.</summary>
    private const double Departure = 10;

    public int[] Kept { get; } = [.. Enumerable.Range(0, Means.Length).Except(Features.Select(feature => feature.Position))];

    /// <summary>Null if no feature is redundant, or if all are.</summary>
    public static RedundantFeatures? Find(ITrainingRows rows, FeatureScales scales, VarianceFloor floor)
    {
        int count = rows.Summary.FeatureCount;
        var byConstancy = Enumerable.Range(0, count).ToLookup(rows.Summary.IsConstant);
        var (all, relations) = LinearRelations.Find(rows.WithoutLabels(), scales, [.. byConstancy[false]])
            ?? (new MatrixMoments(rows.TotalWeight, scales.Centres, SquareMatrix.Zero(count, diagonal: true)), []);
        RedundantFeature[] features =
        [
            .. from relation in byConstancy[true].Select(f => new Relation(f, [])).Concat(relations)
            let f = relation.Feature
            orderby f
            select new RedundantFeature(f, relation.Coefficients, all.Spread[f, f], floor[f]),
        ];
        return features.Length > 0 && features.Length < count ? new(all.Mean, features) : null;
    }

    public IEnumerable<MixtureWarning> Warnings(IReadOnlyList<string>? names) =>
        from feature in Features
        group Text.Feature(feature.Position, names) by feature.Coefficients.Length == 0 into kind
        select new MixtureWarning(
            WarningKind.RedundantFeature,
            $"The clusters were found without {Text.Join(kind)}: "
                + $"{(kind.Key ? "it is constant" : "it repeats other features, or is a linear function of them")}. "
                + "Every cluster gives it the same distribution, with any variance that it lacks taken from the floor. "
                + "Consider dropping it."
        );

    /// <summary>
    /// The features that are no longer redundant in later rows. Functions are checked on a sample's whole rows.
    /// </summary>
    public IEnumerable<int> BrokenBy(ITrainingRows rows)
    {
        RowSummary summary = rows.Summary;
        Lazy<double[][]> sample = new(() => [.. FeatureScales.SampleOf(rows, Means.Length).Rows().Select(row => row.Values)]);
        IEnumerable<double> Residuals(RedundantFeature feature) =>
            feature.Coefficients.Length == 0
                ?
                [
                    Math.Max(0, summary.Maximums[feature.Position] - Means[feature.Position]),
                    Math.Min(0, summary.Minimums[feature.Position] - Means[feature.Position]),
                ]
                : sample.Value.Select(row => row[feature.Position] - Predict(feature, row));
        return Features
            .Where(feature => Residuals(feature).Any(residual => Math.Abs(residual) > Departure * Math.Sqrt(feature.Floor)))
            .Select(feature => feature.Position);
    }

    /// <summary>
    /// Puts the redundant features back: as functions of the others if covariances are full, or else as independent of
    /// them.
    /// </summary>
    public Mixture Restore(Mixture mixture, bool dense) =>
        mixture.WithDensities(density =>
            density.Core!.Factors is { } factors ? Restore(density.Core.Mean, factors) : Restore(density.Core, diagonal: !dense)
        );

    private Gaussian Restore(Gaussian gaussian, bool diagonal)
    {
        double[] mean = [.. Means];
        SquareMatrix kept = gaussian.Spread(diagonal);
        var covariance = SquareMatrix.Zero(Means.Length, diagonal);
        for (int a = 0; a < Kept.Length; a++)
        {
            mean[Kept[a]] = gaussian.Mean[a];
            for (int b = diagonal ? a : 0; b <= a; b++)
                covariance[Kept[a], Kept[b]] = covariance[Kept[b], Kept[a]] = kept[a, b];
        }

        if (!diagonal)
        {
            var map = SquareMatrix.Uniform(Means.Length, 1).Copy(diagonal: false);
            foreach (var feature in Features)
            {
                map[feature.Position, feature.Position] = 0;
                feature.Coefficients.CopyTo(map.Row(feature.Position));
                mean[feature.Position] = Predict(feature, mean);
            }

            covariance = covariance.Transform(map);
        }

        foreach (var (f, _, variance, floor) in Features)
            covariance[f, f] += Math.Max(floor, diagonal ? variance : 1e-12 * variance);
        return Gaussian.Of(mean, CovarianceMatrix.Create(covariance).Floored(gaussian.FlooredDirections));
    }

    /// <summary>The noise takes them in as a diagonal covariance would, and no factor has a part in them.</summary>
    private Gaussian Restore(double[] mean, FactorCovariance factors)
    {
        Gaussian noise = Restore(Gaussian.Of(mean, factors.Noise), diagonal: true);
        var loadings = WideMatrix.Zero(factors.Factors, Means.Length);
        for (int k = 0; k < loadings.Rows; k++)
        {
            for (int a = 0; a < Kept.Length; a++)
                loadings.Row(k)[Kept[a]] = factors.Loadings.Row(k)[a];
        }

        return Gaussian.Of(noise.Mean, new FactorCovariance(loadings, noise.Matrix!));
    }

    private double Predict(RedundantFeature feature, double[] row) =>
        Means[feature.Position] + Vectors.Dot(feature.Coefficients, Vectors.Difference(row, Means));
}
