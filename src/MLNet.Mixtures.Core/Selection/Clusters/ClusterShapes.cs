using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>Tells components that tile a shape from clusters that overlap. Tiles have short tails, or lie along a bend.</summary>
/// <param name="mixture">A table's components, with joint features that have no factors.</param>
/// <param name="sample">Rows without labels, whose weights count observations.</param>
internal sealed class ClusterShapes(Mixture mixture, RowStore sample)
{
    /// <summary>Tails are short or long if the kurtosis is so many standard errors from a Gaussian's.</summary>
    private const double Tails = 2;

    /// <summary>A row or a grid of Gaussians that overlap has less <see cref="Hollowness"/> than this, and half a ring more.</summary>
    private const double Bend = 0.4;

    /// <summary>Two Gaussians at an angle are as likely to be two clusters.</summary>
    private const int FewestInBend = 3;

    /// <summary>A region is background beside one whose log-density is higher by this much for each feature.</summary>
    private const double Contrast = 1;

    /// <summary>Two like ellipses cross if their covariances alone put this Bhattacharyya distance between them.</summary>
    private const double Crossing = 0.35;

    private readonly Density[] _densities = [.. mixture.Select(component => component.Density)];
    private readonly int _features = mixture[0].Gaussian.FeatureCount;

    /// <summary>For each component, Mardia's kurtosis of its rows above a Gaussian's, in standard errors.</summary>
    private double[] Kurtoses => field ??= MeasureKurtoses();

    /// <summary>Whether the lower of two log-densities is mere background beside the other.</summary>
    public bool IsBackground(double one, double other) => Math.Abs(one - other) > Contrast * Math.Max(2, _features);

    /// <summary>Whether some components tile a shape. Those that are background to the densest have no say.</summary>
    public bool AreTiles(IEnumerable<int> components)
    {
        double top = components.Max(j => mixture[j].LogPeakTerm);
        int[] dense = [.. components.Where(j => !IsBackground(top, mixture[j].LogPeakTerm))];
        double kurtosis = dense.Sum(j => Kurtoses[j]) / Math.Sqrt(dense.Length);

        // Among many features, clusters that merely differ in shape are hollow too. Long tails are a sign of those.
        return (dense.Length > 1 && kurtosis < -Tails)
            || (dense.Length >= FewestInBend && Hollowness(dense) > Bend * (kurtosis < Tails ? 1 : _features));
    }

    /// <summary>How much more entropy one Gaussian over some components has than they do, if they do not overlap.</summary>
    public double Hollowness(int[] components)
    {
        double total = components.Sum(j => mixture[j].Weight),
            entropy = 0;
        var (mean, spread) = (new double[_features], SquareMatrix.Zero(_features, diagonal: false));
        foreach (int j in components)
            Vectors.AddScaled(mean, mixture[j].Weight / total, Core(j).Mean);
        foreach (int j in components.Where(j => mixture[j].Weight > 0))
        {
            double share = mixture[j].Weight / total;
            Vectors.AddScaled(spread.Values, share, Core(j).Spread(diagonal: false).Values);
            spread.AddOuterProduct(share, Vectors.Difference(Core(j).Mean, mean));
            entropy -= share * (Math.Log(share) + Core(j).LogPeak);
        }

        return CovarianceMatrix.TryCreate(spread) is { } whole ? Math.Max(0, -whole.LogPeak - entropy) : 0;
    }

    /// <summary>Whether two components pass through each other's centres at an angle, as the bars of a cross do.</summary>
    public bool Cross(int one, int other)
    {
        var (first, second) = (Core(one), Core(other));
        double balance = Math.Exp((first.LogPeak - second.LogPeak) / _features);
        CovarianceMatrix? Blend(double factor) =>
            CovarianceMatrix.TryCreate(
                SquareMatrix.Combine([first.Spread(diagonal: false), second.Spread(diagonal: false)], [factor / 2, 0.5 / factor])
            );
        return (Blend(1), Blend(balance)) is ({ } pooled, { } balanced)
            && Gaussian.Of(first.Mean, pooled).DistanceSquaredTo(second) < 1
            && (first.LogPeak + second.LogPeak) / 2 - balanced.LogPeak > Crossing;
    }

    private Gaussian Core(int component) => _densities[component].Core!;

    private double[] MeasureKurtoses()
    {
        // Each tile has its own sums, so that the number of threads changes no bit.
        var sums = new (double Excess, double Variance)[(sample.Count - 1) / TileShape.Rows + 1][];
        sample.VisitPosteriors(mixture, evaluator =>
        {
            int[] observed = [.. Enumerable.Repeat(_features, evaluator.Tile.Count)];
            foreach (MissingRun run in evaluator.Tile.MissingRuns.Where(run => run.Start < observed.Length))
            {
                observed.AsSpan(run.Start, Math.Min(run.Count, observed.Length - run.Start)).Fill(_features - run.Missing.Length);
            }

            sums[evaluator.Tile.FirstRow / TileShape.Rows] = [.. _densities.Select((_, j) => KurtosisOn(evaluator, j, observed))];
        });
        return
        [
            .. _densities.Select((_, j) => sums.Sum(own => own[j].Excess) / Math.Sqrt(sums.Sum(own => own[j].Variance) + 1e-9)),
        ];
    }

    /// <summary>
    /// With d features observed, δ² − 2 (d + 2) δ + d (d + 2) has mean 0 and variance 8 d (d + 2), and does not follow an
    /// error in the scale. A t's squared distance δ is first made nearly chi-squared by Bartlett's formula.
    /// </summary>
    private (double Excess, double Variance) KurtosisOn(TileEvaluator evaluator, int component, int[] observed)
    {
        ReadOnlySpan<double> closeness = evaluator.Closeness(Core(component)),
            terms = evaluator.Terms(component);
        var (excess, variance) = (0.0, 0.0);
        for (int row = 0; row < observed.Length; row++)
        {
            var (share, distance, d) = (terms[row] / evaluator.Sums[row], -2 * closeness[row], observed[row]);
            if (!(share > 1e-9))
                continue;
            if (_densities[component].Freedom is { } freedom)
                distance = (freedom + d / 2.0 - 1) * Math.Log(1 + distance / freedom);
            excess += evaluator.Tile.Weights[row] * share * (distance * (distance - 2 * (d + 2)) + d * (d + 2.0));
            variance += evaluator.Tile.Weights[row] * share * share * 8 * d * (d + 2);
        }

        return (excess, variance);
    }
}
