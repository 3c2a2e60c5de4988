using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Data;

/// <summary>Measures of each feature in its own units, which make every threshold in a fit independent of those units.</summary>
internal sealed class FeatureScales(FeatureScale[] features)
{
    /// <summary>So many rows give a spread to about one percent.</summary>
    private const int SampleSize = 4096;

    public IReadOnlyList<FeatureScale> Features => features;

    /// <inheritdoc cref="FeatureScale.Centre"/>
    public double[] Centres { get; } = Array.ConvertAll(features, feature => feature.Centre);

    /// <inheritdoc cref="FeatureScale.Local"/>
    public double[] Local { get; } = Array.ConvertAll(features, feature => feature.Local);

    /// <summary>
    /// The rows that scales are measured on. Their seed is fixed, so that the floor does not depend on the user's.
    /// </summary>
    public static RowStore SampleOf(ITrainingRows rows, int features) =>
        rows.Sample(Math.Clamp((1 << 21) / features, 64, SampleSize), seed: 0).Distinct();

    /// <param name="rows">The rows.</param>
    /// <param name="features">The number that they show, which are the first of their summary.</param>
    public static FeatureScales Measure(ITrainingRows rows, int features)
    {
        RowSummary summary = rows.Summary;
        RowStore sample = SampleOf(rows, features);
        int count = (int)sample.Count;

        // Feature by feature.
        var (values, weights) = (new double[features * count], sample.Weights().ToArray());
        sample.VisitTiles(evaluator =>
        {
            for (int f = 0; f < features; f++)
            {
                evaluator
                    .Tile.Values.Line(f)[..evaluator.Tile.Count]
                    .CopyTo(values.AsSpan(f * count + (int)evaluator.Tile.FirstRow));
            }
        });

        return new(
            sample.Scheduler.Map([.. Enumerable.Range(0, features)], f =>
                FeatureScale.Measure(values.AsSpan(f * count, count), weights, summary.Minimums[f], summary.Maximums[f])
            )
        );
    }

    /// <summary>One Gaussian that spans the data, to measure distance by and to take first moments about.</summary>
    public Gaussian Overall() => Gaussian.Of(Centres, Spreads());

    /// <summary>The covariance of that.</summary>
    public CovarianceMatrix Spreads() =>
        CovarianceMatrix.Create(SquareMatrix.OfDiagonal(Array.ConvertAll(features, feature => feature.Spread * feature.Spread)));

    public FeatureScales Project(int[] kept) => new(Array.ConvertAll(kept, f => features[f]));

    /// <summary>
    /// The variance that rounding to a step hides, h² / 12, for each feature. Every row gets it, so it is thinned where
    /// some lack the feature.
    /// </summary>
    public SquareMatrix RoundingNoise(Func<FeatureScale, double> step) =>
        SquareMatrix.OfDiagonal(Array.ConvertAll(features, feature => feature.Observed * Math.Pow(step(feature), 2) / 12));
}
