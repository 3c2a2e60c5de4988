using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Anomalies;

/// <summary>Shares features and rows out among the mixtures of a table's views.</summary>
internal sealed class MemberPlanner(DetectorCodings codings, MemberSettings settings, bool hasMissing, Random random)
{
    /// <summary>Their sizes go round from 1 to 4. More of them, or more rows or features for each, gain little.</summary>
    private const int CoarseMembers = 16,
        MostCoarseComponents = 4,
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
    private const int FineComponents = 64,
        FineWidth = 2048;

    /// <summary>
    /// Beyond so many features there is time for only one fine mixture of each, of so few components, and no sharp one.
    /// </summary>
    private const int MostForAll = 256,
        FewestFineComponents = 4;

    /// <summary>A fine component has at least a few rows, and then leans heavily on the covariance of all.</summary>
    private const int RowsPerComponent = 8,
        FinePriorRows = 40;

    /// <summary>The most values that a fine mixture is fitted to, which bounds the time of its six fits.</summary>
    private const int FineValues = 1 << 17;

    /// <summary>A sharp mixture costs a score for each row, so only the most telling categories get one, from so many nats on.</summary>
    private const int MostParents = 2;
    private const double LeastInformation = 0.2;

    /// <summary>One more has components so few that each measures its correlations well, and the cycles to settle them.</summary>
    private const int SharpComponents = 4,
        SharpCycles = 4;

    /// <summary>As a share of the others' floor. A relation that is nearly exact is just what they are to check.</summary>
    private const double SharpFloor = 0.01;

    /// <summary>
    /// From so many rows on, a mixture takes no more than its refits can. Otherwise it would be better than they are, and
    /// flag too few.
    /// </summary>
    private const int RowsToSpare = 2000;

    /// <summary>The first cycle goes by the unit spread of k-means. Two more go by the components' own.</summary>
    private const int SettlingCycles = 3;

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
                        Plan(features, isInferred: false, rows, CoarseRows, 1 + member % MostCoarseComponents, scale =>
                            Math.Max(CoarseFloor, Floor(scale))
                        ) with
                        {
                            PriorRows = 1,
                            Cycles = SettlingCycles,
                        }
                ),
        ];
    }

    public MemberPlan[] Fine(int[] rows)
    {
        int components = Math.Clamp(FineWidth / _used.Length, FewestFineComponents, FineComponents);
        IEnumerable<MemberPlan> Kind(bool isInferred, bool isDiagonal) =>
            from features in Deal(_used, Groups)
            let size = settings.Size ?? Math.Min(settings.MostComponents, isDiagonal ? 2 * components : components)
            let plan = Plan(features, isInferred, rows, FineRows, size, Floor)
            select plan with
            {
                IsDiagonal = settings.IsDiagonal is null ? isDiagonal : plan.IsDiagonal,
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
            MemberPlan plan = Plan(features, isInferred: true, rows, FineRows, SharpComponents, scale =>
                SharpFloor * Floor(scale)
            );
            return plan with
            {
                Parent = parent is null ? null : Array.IndexOf(features, parent.Value),
                PriorRows = plan.Coding.JointCount + RowsPerComponent,
                Cycles = parent is null ? SharpCycles : plan.Cycles,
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

    private double Floor(FeatureScale scale) => settings.Regularization * Math.Pow(Math.Min(1, scale.Local / scale.Spread), 2);

    private int[] Draw(int[] items, int count)
    {
        int[] shuffled = [.. items];
        random.Shuffle(shuffled);
        return shuffled[..Math.Min(count, items.Length)];
    }

    private MemberPlan Plan(
        int[] features,
        bool isInferred,
        int[] rows,
        int most,
        int components,
        Func<FeatureScale, double> floor
    )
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
            Math.Clamp(count / RowsPerComponent, 1, components),
            settings.IsDiagonal == true || coding.JointCount > MostJoint,
            noise,
            FinePriorRows,
            // A missing value is first filled in without regard to the other features.
            Cycles: hasMissing ? SettlingCycles : 1
        );
    }
}
