using System.Numerics.Tensors;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Anomalies;

/// <summary>The M-step of components that have too few rows to stand alone, which draws each towards all the others.</summary>
internal sealed class ShrinkageEstimator(MemberPlan plan, CentreEstimator centres) : Estimator
{
    /// <summary>The rows that a correlation needs for each feature before half of it is believed.</summary>
    private const double RowsPerCorrelation = 4;

    /// <summary>
    /// In rows' worth of the overall distribution. The least keeps every level possible, and the most leaves a component next to
    /// nothing of its own. A number that is modelled apart gets enough to steady a variance.
    /// </summary>
    private const double LeastPrior = 1,
        MostPrior = 1000,
        NumberPrior = 10;

    private readonly BlockLayout _layout = plan.Coding.Layout;

    public override bool ForbidsFloor => false;

    /// <summary>Independent features wait for the spreads, since their prior depends on all the components.</summary>
    public override Density UpdateCentre(Density density, Moments moments) =>
        Density.Of(density.Core?.WithMean(moments.Core!.Mean), density.Freedom, density.Independent);

    public override Density[] UpdateSpreads(Density[] densities, Moments[] moments)
    {
        SquareMatrix? pooled = _layout.JointCount == 0 ? null : Pooled(moments);
        double[] priors = Array.ConvertAll(_layout.Features, feature => PriorRows(moments, feature));
        return Array.ConvertAll(moments, own =>
            Density.Of(pooled is { } all ? Core(own, all) : null, CentreEstimator.Freedom, centres.Shrunk(own, f => priors[f]))
        );
    }

    public override Moments MomentsOf(Density density, double support) =>
        throw new NotSupportedException("Shrunk components are never extrapolated.");

    /// <summary>The covariance within components, with its correlations weakened as far as the rows are few.</summary>
    private SquareMatrix Pooled(Moments[] moments)
    {
        double total = moments.Sum(own => own.Support),
            belief = total / (total + RowsPerCorrelation * _layout.JointCount);
        var pooled = SquareMatrix.Combine(
            [.. moments.Select(own => MatrixMoments.Of(own).Spread)],
            [.. moments.Select(own => own.Support / total)]
        );
        return SquareMatrix.Combine([pooled, pooled.Copy(diagonal: true).Copy(pooled.IsDiagonal)], [belief, 1 - belief]);
    }

    private Gaussian Core(Moments moments, SquareMatrix pooled)
    {
        double own = moments.Support / (moments.Support + plan.PriorRows);
        var spread = SquareMatrix.Combine([MatrixMoments.Of(moments).Spread, pooled], [own, 1 - own]);
        for (int f = 0; f < spread.Size; f++)
            spread[f, f] = Math.Max(0, spread[f, f]) + plan.Noise[f];
        return Gaussian.Of(moments.Core!.Mean, CovarianceMatrix.Create(spread));
    }

    /// <summary>
    /// The strength of the Dirichlet prior under which components would differ in a feature's levels as much as these do, by
    /// Pearson's χ². A feature that the components decide keeps its zeros, and one that they do not is the same in all.
    /// </summary>
    private double PriorRows(Moments[] moments, BlockFeature feature)
    {
        if (feature.Levels == 0)
            return NumberPrior;

        ReadOnlySpan<double> shares = centres.Overall[feature];
        var (chiSquare, rows) = (0.0, 0.0);
        foreach (Moments own in moments)
        {
            ReadOnlySpan<double> counts = own.Sums.AsSpan(feature.Sums);
            double observed = TensorPrimitives.Sum(counts);
            for (int level = 0; level < counts.Length && observed > 0; level++)
                chiSquare += (counts[level] - observed * shares[level]) * (counts[level] / observed / shares[level] - 1);
            rows += observed;
        }

        double excess = chiSquare / ((moments.Length - 1) * (shares.Length - 1)) - 1;
        return excess is > 0 and < double.PositiveInfinity
                ? Math.Clamp((rows / moments.Length - 1) / excess - 1, LeastPrior, MostPrior)
            : moments.Length == 1 ? LeastPrior
            : MostPrior;
    }
}
