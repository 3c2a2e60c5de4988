using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Shares features and rows out among the mixtures of an <see cref="Ensemble"/>.</summary>
internal sealed class MemberPlanner(DetectorCodings codings, TableAnomalyOptions options, bool hasMissing, Random random)
{
    /// <summary>Their sizes go round from 1 to 4. More of them, or more rows or features for each, gain little.</summary>
    private const int CoarseMembers = 16,
        MostCoarseCells = 4,
        CoarseRows = 256,
        CoarseFeatures = 8;

    /// <summary>As a share of a feature's whole variance. So high a floor leaves coarse mixtures only what is far.</summary>
    private const double CoarseFloor = 0.1;

    /// <summary>Correlations cost the square of the features, so beyond this a mixture takes only some of them.</summary>
    private const int MostJoint = 40;

    /// <summary>
    /// The most components of a full fine mixture, and their most times the features, which bounds the time to score a row.
    /// A diagonal one has twice as many.
    /// </summary>
    private const int FineCells = 64,
        FineWidth = 2048;

    /// <summary>
    /// Beyond so many features there is time for only one fine mixture of each, of so few components, and no sharp one.
    /// </summary>
    private const int MostForAll = 256,
        FewestFineCells = 4;

    /// <summary>A fine component has at least a few rows, and then leans heavily on the covariance of all.</summary>
    private const int RowsPerCell = 8,
        FinePriorRows = 40;

    /// <summary>The most values that a fine mixture is fitted to.</summary>
    private const int FineValues = 1 << 17;

    /// <summary>So many categories get a sharp mixture each, if they tell so many nats about the numbers in all.</summary>
    private const int MostParents = 2;
    private const double LeastInformation = 0.2;

    /// <summary>One more has so many components, refined so often.</summary>
    private const int SharpCells = 4,
        SharpRefinements = 3;

    /// <summary>As a share of the others' floor. A relation that is nearly exact is just what they are to check.</summary>
    private const double SharpFloor = 0.01;

    /// <summary>
    /// From so many rows on, a mixture takes no more than its refits can. Otherwise it would be better than they are, and
    /// flag too few.
    /// </summary>
    private const int RowsToSpare = 2000;

    private readonly int[] _used = codings.Used;

    /// <summary>The mixtures that the numbers must be shared among.</summary>
    private int Groups => Math.Max(1, (codings.Numbers.Length + MostJoint - 1) / MostJoint);

    private int FineRows => Math.Clamp(FineValues / _used.Length, 512, 4096);

    private bool IsVeryWide => _used.Length > MostForAll;

    public MemberPlan[] Coarse(int[] rows)
    {
        // Many features make the members wider, and each is still in one of them.
        int groups = Math.Min(CoarseMembers, (_used.Length + CoarseFeatures - 1) / CoarseFeatures);
        return
        [
            .. Enumerable
                .Range(0, (CoarseMembers + groups - 1) / groups)
                .SelectMany(_ => Deal(_used, groups))
                .Select(
                    (features, member) =>
                        Plan(features, isInferred: false, rows, CoarseRows, 1 + member % MostCoarseCells, scale =>
                            Math.Max(CoarseFloor, Floor(scale))
                        ) with
                        {
                            PriorRows = 1,
                            Refinements = 2,
                        }
                ),
        ];
    }

    public MemberPlan[] Fine(int[] rows)
    {
        int cells = Math.Clamp(FineWidth / _used.Length, FewestFineCells, FineCells);
        IEnumerable<MemberPlan> Kind(bool isInferred, bool isDiagonal) =>
            from features in Deal(_used, Groups)
            let size = options.NumberOfClusters ?? Math.Min(options.MaximumNumberOfClusters, isDiagonal ? 2 * cells : cells)
            let plan = Plan(features, isInferred, rows, FineRows, size, Floor)
            select plan with
            {
                IsDiagonal = options.Covariance is null ? isDiagonal : plan.IsDiagonal,
            };
        MemberPlan[] measured = [.. Kind(isInferred: false, isDiagonal: false)];
        return IsVeryWide
            ? measured
            : [.. measured, .. Kind(isInferred: false, isDiagonal: true), .. Kind(isInferred: true, isDiagonal: false)];
    }

    /// <summary>They have only the numbers, and perhaps a category whose levels are their components.</summary>
    public MemberPlan[] Sharp(int[] rows, BinnedRows binned)
    {
        int[] numbers = Array.FindAll(_used, f => codings.Features[f].Inferred is NumberCoding);
        IEnumerable<int?> parents =
            from pair in binned.Combinations
            group pair.Information by pair.Features[0] into own
            where own.Sum() >= LeastInformation
            orderby own.Sum() descending
            select (int?)own.Key;
        MemberPlan Under(int? parent, int[] features)
        {
            features = parent is { } own ? [.. features.Append(own).Order()] : features;
            MemberPlan plan = Plan(features, isInferred: true, rows, FineRows, SharpCells, scale => SharpFloor * Floor(scale));
            return plan with
            {
                Parent = parent is null ? null : Array.IndexOf(features, parent.Value),
                PriorRows = plan.Coding.JointCount + RowsPerCell,
                Refinements = parent is null ? SharpRefinements : plan.Refinements,
            };
        }

        return IsVeryWide
            ? []
            :
            [
                .. from parent in parents.Take(MostParents).Append(null)
                from features in Deal(numbers, Groups)
                select Under(parent, features),
            ];
    }

    /// <summary>The features in so many random groups, each with its share of the numbers.</summary>
    private IEnumerable<int[]> Deal(int[] features, int groups) =>
        Draw(features, features.Length)
            .OrderBy(f => codings.Features[f].Scale is null)
            .Index()
            .GroupBy(each => each.Index % groups, each => each.Item)
            .Select(group => group.Order().ToArray());

    private double Floor(FeatureScale scale) =>
        options.SearchRegularization * Math.Pow(Math.Min(1, scale.Local / scale.Spread), 2);

    private int[] Draw(int[] items, int count)
    {
        int[] shuffled = [.. items];
        random.Shuffle(shuffled);
        return shuffled[..Math.Min(count, items.Length)];
    }

    private MemberPlan Plan(int[] features, bool isInferred, int[] rows, int most, int cells, Func<FeatureScale, double> floor)
    {
        var own = Array.ConvertAll(features, f => codings.Features[f]);
        var coding = new TableCoding(own.Select(feature => isInferred ? feature.Inferred : feature.Measured));
        double[] noise =
        [
            .. from pair in coding.Features.Zip(own)
            where pair.First is NumberCoding { IsJoint: true }
            let scale = pair.Second.Scale!
            select Math.Pow(((NumberCoding)pair.First).Step, 2) / 12 + floor(scale),
        ];
        int count = Math.Min(most, rows.Length < RowsToSpare ? rows.Length : (int)(HeldOut.ShareFitted * rows.Length));
        return new(
            features,
            coding,
            Draw(rows, (int)(count / HeldOut.ShareFitted)),
            count,
            Math.Clamp(count / RowsPerCell, 1, cells),
            options.Covariance == CovarianceType.Diagonal || coding.JointCount > MostJoint,
            noise,
            FinePriorRows,
            // A gap is first filled in without regard to the other features.
            Refinements: hasMissing ? 2 : 0
        );
    }
}
