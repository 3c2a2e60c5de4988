using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>Starts for two Gaussians on the rows of one, each for another way in which those rows may be two clusters.</summary>
internal static class GaussianHalves
{
    /// <summary>Rounds of k-means. Two clumps part within a few, unless they show only across many features at once.</summary>
    private const int FewRounds = 4,
        ManyRounds = 10;

    /// <summary>The first weight of a rare cluster: enough to draw in the rows nearest it, and too little to draw in the rest.</summary>
    private const double RareWeight = 0.05;

    /// <summary>
    /// How far two layers start from their middle, in deviations of the whole. At 1 they would have no thickness, and
    /// near 0 EM parts them very slowly.
    /// </summary>
    private const double LayerOffset = 0.85;

    public static IEnumerable<Mixture> Of(Gaussian whole, NoisyRows noisy, UpdateRule rule, FeatureScales scales, Random random)
    {
        var (rows, family) = (noisy.Store, rule.Family.Structure);

        // Two clumps.
        CovarianceMatrix metric = family.IsSpherical
            ? CovarianceMatrix.Create(SquareMatrix.Uniform(rows.FeatureCount, whole.Variance(0)))
            : scales.Spreads();
        yield return new Seeder(noisy, metric, whole.Mean, random).Start(2, rule, FewRounds);

        // In many dimensions clumps show as correlation, once the component's own variances are divided out, or among its factors.
        if (whole.Factors is not null && FactorLayers.Of(whole, noisy, rule) is { } layers)
        {
            yield return layers;
        }
        else if (rows.FeatureCount > StructureChoices.FewFeatures)
        {
            yield return new Seeder(noisy, CovarianceMatrix.Create(whole.Spread(diagonal: true)), whole.Mean, random).Start(
                2,
                rule,
                ManyRounds
            );
        }

        // Under tied factors, one row with a mean of its own would outbid a real split, whose gain is a factor that it frees.
        if (family is FactorStructure { IsTied: true })
            yield break;

        // A rare cluster around the oddest row.
        double[] distances = rows.PerRow((evaluator, result) => Vectors.AddScaled(result, -2, evaluator.Closeness(whole)));
        yield return new([
            new(1 - RareWeight, whole),
            new(RareWeight, whole.WithMean(rows.FilledRow(Vectors.IndexOfMax(distances), whole.Mean))),
        ]);

        // Two layers, such as long parallel clusters, which distance does not see. Across them the kurtosis is least,
        // but among many features chance hides that.
        if (whole.Matrix is { IsDiagonal: false } full && rows.FeatureCount <= StructureChoices.SomeFeatures)
        {
            // A row at the very mean must keep some weight.
            RowStore weighted = rows.Select(distances.Select((distance, i) => new RowChoice(i, distance + 1e-9)));
            MatrixMoments fourth = weighted.Pass(Mixture.Of(whole), new PassRequest(ScatterKind.Full)).MatrixMomentsOf(0);
            yield return Layers(
                whole,
                Factorizations.Eigen(fourth.SpreadAbout(whole.Mean).Transform(full.Whitening)).Axes.Row(0)
            );
        }
    }

    /// <summary>Two components that have the moments of the whole, lying apart along a unit axis in whitened coordinates.</summary>
    private static Mixture Layers(Gaussian whole, ReadOnlySpan<double> axis)
    {
        double[] offset = Vectors.Offset(new double[axis.Length], LayerOffset, whole.Colour(axis));
        SquareMatrix spread = whole.Matrix!.Matrix.Copy(diagonal: false);
        spread.AddOuterProduct(-1, offset);
        var covariance = CovarianceMatrix.Create(spread);
        return new([
            new(0.5, Gaussian.Of(Vectors.Offset(whole.Mean, 1, offset), covariance)),
            new(0.5, Gaussian.Of(Vectors.Offset(whole.Mean, -1, offset), covariance)),
        ]);
    }
}
