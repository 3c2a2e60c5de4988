namespace MLNet.Mixtures;

/// <summary>
/// The inner part of a sizeable cluster that stands apart from the rest. Its rows are never trimmed, for trimming by
/// density alone would take the whole of a small or diffuse cluster before it touched a large one.
/// </summary>
/// <param name="Component">The cluster.</param>
/// <param name="LeastCloseness">−distance² / 2 at the edge of the core.</param>
internal sealed record ClusterCore(Component Component, double LeastCloseness)
{
    /// <summary>A tenth of the rows, less a margin for chance.</summary>
    private const double SmallestWeight = 0.08;

    /// <summary>A cluster stands apart when its rows' mean entropy against other components is below this.</summary>
    private const double MostOverlap = 0.15;

    /// <summary>Looks for such clusters in untrimmed mixtures of several sizes.</summary>
    /// <param name="rows">A sample.</param>
    /// <param name="share">The share of a cluster's rows that its core holds.</param>
    /// <param name="fitter">Makes the mixtures.</param>
    /// <param name="random">Seeds them.</param>
    public static ClusterCore[] Find(RowStore rows, double share, QuickFitter fitter, Random random)
    {
        var jobs = QuickFitter
            .Supported([2, 4, 8, 12], rows)
            .DistinctBy(kind => kind.Count)
            .Select(kind => (kind.Count, kind.Type, Seed: random.Next()))
            .ToArray();
        double[] weights = [.. rows.Weights()];
        return
        [
            .. rows
                .Scheduler.Map(
                    jobs,
                    job =>
                    {
                        Mixture start = fitter.Seed(rows, job.Count, job.Type, new Random(job.Seed));
                        Mixture mixture = QuickFitter.Improve(rows, start, fitter.Rule(job.Type), cycles: 8);
                        var memberships = Memberships.Of(rows, mixture, random: null);
                        var (overlaps, owned) = (memberships.Overlaps(), memberships.RowsByOwner());

                        // Scattered outliers can fill a wide component too, but that one has other components inside it.
                        bool StandsApart(int j) =>
                            mixture[j].Weight >= SmallestWeight
                            && owned[j].Count > 0
                            && overlaps.Row(j).ToArray().Sum() < MostOverlap * mixture[j].Weight * rows.TotalWeight
                            && mixture.All(other =>
                                ReferenceEquals(other, mixture[j])
                                || mixture[j].DistanceSquared(other.Mean) > rows.FeatureCount + 2
                            );

                        return Enumerable
                            .Range(0, mixture.Count)
                            .Where(StandsApart)
                            .Select(j =>
                            {
                                double[] closeness = rows.PerRow(
                                    (evaluator, result) => evaluator.Closeness(mixture[j]).CopyTo(result)
                                );
                                return new ClusterCore(
                                    mixture[j],
                                    Quantile.Weighted(
                                        [.. owned[j].Select(row => closeness[row.Row])],
                                        [.. owned[j].Select(row => weights[row.Row])],
                                        1 - share
                                    )
                                );
                            })
                            .ToArray();
                    }
                )
                .SelectMany(cores => cores),
        ];
    }
}
