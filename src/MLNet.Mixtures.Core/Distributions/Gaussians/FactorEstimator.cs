using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>
/// The M-step of factor analysers. It sketches each spread along the factors that it had, so a cycle is one round of
/// subspace iteration, and unlike the textbook EM it is not slowed by strong factors.
/// </summary>
internal sealed class FactorEstimator(FactorStructure structure, VarianceFloor floor) : GaussianEstimator(floor)
{
    /// <summary>Rounds of subspace iteration that find the leading axes of a matrix well enough to start from.</summary>
    private const int RoundsOnMatrix = 4;

    private readonly FactorRule _rule = new(structure, floor);

    public override Density[] UpdateSpreads(Density[] densities, Moments[] moments)
    {
        double[] shares = SharesOf(moments);
        Rows[] rows =
        [
            .. densities.Select((density, j) => new Rows((GaussianMoments)moments[j], ((Gaussian)density).Mean, shares[j])),
        ];

        // The rows that each set of loadings is fitted to, the heaviest first.
        Rows[][] groups = structure.IsTied
            ?
            [
                [.. rows.OrderByDescending(each => each.Share)],
            ]
            : [.. rows.Select(each => new[] { each })];
        FactorCovariance[] fitted = Fit(groups);
        return [.. rows.Select((each, j) => new FactorGaussian(each.Centre, fitted[structure.IsTied ? 0 : j]))];
    }

    public override Moments MomentsOf(Density density, double support) =>
        density is FactorGaussian analyser
            ? FactorMoments.Of(support, analyser.Mean, analyser.Covariance)
            : MatrixMoments.Of((Gaussian)density, support, ((MatrixGaussian)density).Covariance.IsDiagonal);

    /// <summary>The mean over a group of something that each of its components has.</summary>
    private static WideMatrix Pooled(Rows[] group, Func<Rows, WideMatrix> value)
    {
        double total = group.Sum(each => each.Share);
        return group
            .Skip(1)
            .Aggregate(group[0].Share / total * value(group[0]), (sum, each) => sum.Plus(each.Share / total, value(each)));
    }

    private FactorCovariance[] Fit(Rows[][] groups)
    {
        double[] shares = Array.ConvertAll(groups, group => group.Sum(each => each.Share));
        double[][] variances = Array.ConvertAll(groups, group =>
            Pooled(group, each => WideMatrix.OfRow(each.Moments.VariancesAbout(each.Centre))).Values
        );
        FactorCovariance?[] bases = Array.ConvertAll(groups, group => (group[0].Moments as FactorMoments)?.Basis);
        int factors = Math.Min(structure.Factors, variances[0].Length);

        // With nothing to go by, half of each variance is taken for noise.
        double[] NoiseBefore(FactorCovariance? basis, double[] all) =>
            basis?.Noise.Matrix.Values ?? Array.ConvertAll(all, variance => variance / 2);
        CovarianceMatrix[] noises = _rule.Noises([.. bases.Zip(variances, NoiseBefore)], variances, shares);

        SketchedSpread Sketched(Rows[] group, int g) =>
            new(Root(group, variances[g], bases[g], noises[g], factors), variances[g], noises[g], shares[g]);
        FactorCovariance[] fitted = _rule.Fit([.. groups.Select(Sketched)], factors);
        return [.. fitted.Zip(bases, (own, basis) => basis?.Factors == factors ? own.TurnedTo(basis) : own)];
    }

    private static WideMatrix Root(Rows[] group, double[] variances, FactorCovariance? basis, CovarianceMatrix noise, int factors)
    {
        WideMatrix Along(WideMatrix probes) =>
            Sketch.Root(probes, Pooled(group, each => each.Moments.ProductAbout(each.Centre, probes)), variances);

        WideMatrix probes = basis?.Projection ?? WideMatrix.Zero(0, noise.Size);
        if (probes.Rows < factors)
            probes = probes.Above(Loadings.Fresh(probes.Rows, factors, noise.Size) * noise.Whitening);

        WideMatrix root = Along(probes);
        for (int round = 1; basis is null && round < RoundsOnMatrix; round++)
            root = Along(root * noise.Precision);
        return root;
    }

    /// <summary>One component's rows, the centre that their spread is taken about, and their share of all the rows.</summary>
    private sealed record Rows(GaussianMoments Moments, double[] Centre, double Share);
}
