namespace MLNet.Mixtures;

/// <summary>
/// Holds a winner of a given size against k-means on standardised features. Groups that differ in one flag alone gain
/// no likelihood, and lose to whatever a spare component finds by chance. So if k-means finds other groups that are
/// clearly apart, they are taken unless the winner is really better, and then the user is told of them.
/// </summary>
internal static class KMeansCheck
{
    private const int Rounds = 10;

    /// <summary>Two methods that find the same groups still place a few rows in a hundred differently.</summary>
    private const double OtherGroups = 0.05;

    public static Finding Apply(Finding found, SearchPlan plan, Random random)
    {
        var (bench, best, _) = found;
        Mixture groups = KMeans(bench, best, plan, random);
        bool apart = groups.Count >= best.Count && !bench.MembershipsOf(groups, random: null).StandApart().Contains(false);
        if (!apart || found.ShareMovedFrom(groups) < OtherGroups)
            return found;

        // One step only: more would slide off a flag, which rounding sets just 3.5 deviations from its other value.
        var solver = new EmSolver(bench.Blurred, bench.Rule(best.Structure));
        Trial rival = bench.Judge(new Ascent(solver, solver.Cycle(solver.Open(groups)), accelerate: false));

        // What a spare component finds by chance stays under half its price, and scores count likelihood twice.
        double price = bench.PriceOfComponent(best);
        bool hasSpare = Merger.FreeMerges(best, bench).Any(merge => merge.Loss < price);
        return rival.Count == best.Count && rival.Score < best.Score + (hasSpare ? price : 0)
            ? found with
            {
                Best = rival,
            }
            : found with
            {
                RivalFeatures = TellingFeatures(groups, bench),
            };
    }

    /// <summary>
    /// The tightest of several runs, with one covariance for all groups. That is full if the winner's are, or
    /// correlated features would count many times over and set any groups apart.
    /// </summary>
    private static Mixture KMeans(Workbench bench, Trial best, SearchPlan plan, Random random)
    {
        CovarianceMatrix metric = bench.Scales.Overall().Covariance;
        var structure = CovarianceStructure.Of(best.Structure.IsDiagonal ? CovarianceType.TiedDiagonal : CovarianceType.Tied);
        Mixture[] runs = bench.Rows.Scheduler.Map(
            [.. Enumerable.Range(0, plan.Starts(bench.Rows.Cost, best.Count, structure)).Select(_ => new Random(random.Next()))],
            own => new Seeder(bench.Blurred, metric, bench.Scales.Centres, own).Start(best.Count, bench.Rule(structure), Rounds)
        );
        return runs.MinBy(run => metric.TraceOfRatio(run[0].Covariance.Matrix))!;
    }

    /// <summary>
    /// The features whose variance lies mostly between the groups, the most telling first; always at least one.
    /// </summary>
    private static int[] TellingFeatures(Mixture groups, Workbench bench)
    {
        var (within, rounding) = (groups[0].Covariance.Matrix, bench.Blurred.Blur.Rounding);
        double ShareWithin(int f) => (within[f, f] - rounding[f, f]) / Math.Pow(bench.Scales.Features[f].Spread, 2);
        return [.. Enumerable.Range(0, within.Size).OrderBy(ShareWithin).Where((f, rank) => rank == 0 || ShareWithin(f) < 0.5)];
    }
}
