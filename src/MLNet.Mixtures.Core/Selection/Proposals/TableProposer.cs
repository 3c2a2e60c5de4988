using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Starts for a table on one sample. Some come from the joint features alone, which unrelated categories cannot mislead,
/// and some from all the features.
/// </summary>
internal sealed class TableProposer(TableRepertoire repertoire, Workbench bench) : IProposer
{
    /// <summary>Cycles from the drawn centres. Among many levels, two halves take longer to find the direction that parts them.</summary>
    private const int RoundsForStart = 6,
        RoundsForHalves = 8;

    /// <summary>Cells are found on at most so many rows, and have too few for a covariance of more features than this.</summary>
    private const int MostTracedRows = 1024,
        MostTracedFeatures = NeighbourCells.FewestRows - 1;

    private readonly MarginLayout _layout = repertoire.Layout;

    /// <summary>Null if there are no joint features.</summary>
    private IProposer? Joint =>
        field ??= repertoire.Gaussians is { } gaussians
            ? new Workbench(bench.Sample with { Blurred = JointOf(bench.Blurred) }, bench.Plan.For(gaussians)).Proposer
            : null;

    /// <summary>The two kinds take turns, and the one with more features goes first.</summary>
    public Seeding[] Seedings(Family family, int count)
    {
        var own = (TableFamily)family;
        Seeding[] joint = [.. (Joint?.Seedings(own.Structure, count) ?? []).Select(seeding => Lift(seeding, own))];
        int jointTurn = _layout.FirstLine >= _layout.LevelledCount ? 0 : 1;
        return _layout.Count == 0
            ? joint
            :
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(start => joint is not [] && start % 2 == jointTurn ? joint[start / 2] : Mixed(own)),
            ];
    }

    public Seeding[] Tilings(Family family) =>
        Joint is null
            ? []
            : [.. Joint.Tilings(((TableFamily)family).Structure).Select(seeding => Lift(seeding, (TableFamily)family))];

    /// <summary>A search that has as many components as there would be cells has not stalled.</summary>
    public Proposal? Tracing(Trial best)
    {
        var (joint, plan) = (_layout.FirstLine, bench.Plan);
        var family = new TableFamily(MatrixStructure.Of(CovarianceType.Full), _layout, repertoire.MustHaveTails);
        if (joint is < 2 or > MostTracedFeatures || plan.Start is not null || !repertoire.Allows(family))
            return null;

        long step = (bench.Rows.Count - 1) / MostTracedRows + 1;
        var rows = bench.Rows.Rows().Where((row, i) => i % step == 0 && !row.Values.Any(double.IsNaN)).ToArray();
        if (rows.Length < 2 * Math.Max(2, best.Count) * NeighbourCells.FewestRows)
            return null;

        int[] cells = NeighbourCells.Of([.. rows.Select(row => row.Values[..joint])]);
        var labelled = RowStore.Of(
            rows.Select((row, i) => row with { Label = cells[i] }),
            repertoire.Features,
            bench.Rows.Scheduler
        );
        return cells.Max() < plan.MostComponents
            ? new(repertoire.FitGroups(new BlurredRows(labelled, bench.Blurred.Blur), cells.Max() + 1, family), family)
            : null;
    }

    public IEnumerable<Mixture> Halves(Density whole, BlurredRows rows, UpdateRule rule, Random random)
    {
        var (table, family) = ((TableDensity)whole, (TableFamily)rule.Family);
        IEnumerable<Mixture> joint = Joint?.Halves(
            table.Core!,
            JointOf(rows),
            repertoire.Gaussians!.Rule(family.Structure),
            random
        )
            ?? [];
        foreach (Mixture halves in joint)
        {
            yield return new(
                halves.Select(half =>
                    half with
                    {
                        Density = TableDensity.Of((Gaussian)half.Density, table.Freedom, table.Margins),
                    }
                )
            );
        }

        for (int start = Joint is null ? 0 : 1; start < 2 && _layout.Count > 0; start++)
            yield return new TableSeeder(repertoire, rows, table.Margins, random).Start(2, family, RoundsForHalves);
    }

    public Density Whole(Moments moments, Family family)
    {
        Estimator estimator = bench.Rule(family).Estimator;
        Density centred = estimator.UpdateCentre(repertoire.Overall(((TableFamily)family).HasTails), moments);
        return estimator.UpdateSpreads([centred], [moments])[0];
    }

    public bool Adapts(Family family) => false;

    public Proposal? Adaptation(Trial trial) => new TableSurvey(repertoire, bench, trial).Adaptation();

    public Proposal[] Alternatives(Trial trial) =>
        [.. Screen(trial).Alternatives(), .. Adaptation(trial) is { } adapted ? [adapted] : Array.Empty<Proposal>()];

    public Proposal[] Simplifications(Trial trial) => Screen(trial).Simplifications(((TableFamily)trial.Family).Structure);

    /// <summary>Flags have a family of their own here, so likelihood needs no such check.</summary>
    public Mixture? KMeans(Trial trial, Random random) => null;

    private BlurredRows JointOf(BlurredRows rows) => new(repertoire.JointOf(rows.Store), rows.Blur);

    private StructureScreen Screen(Trial trial) =>
        new(bench, trial, repertoire.Structures, structure => (TableFamily)trial.Family with { Structure = structure });

    private Seeding Lift(Seeding joint, TableFamily family) =>
        new(new TableFamily((CovarianceStructure)joint.CostsAs, _layout), (count, random) =>
            TableRepertoire.Lift(joint.Start(count, random), family.HasTails, repertoire.Rules.Overall)
        );

    private Seeding Mixed(TableFamily family) =>
        new(repertoire.Plainest, (count, random) =>
            new TableSeeder(repertoire, bench.Blurred, repertoire.Rules.Overall, random)
            {
                LabelCount = bench.Plan.LabelCount,
            }.Start(count, family, RoundsForStart)
        );
}
