using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Suggests starts on one sample, which the search fits and compares. Some come from the joint features alone, which
/// unrelated categories cannot mislead, and some from all the features.
/// </summary>
internal sealed class Proposer(SearchState state)
{
    /// <summary>
    /// Cycles from the drawn centres. Among many levels, two halves take longer to find the direction that parts them.
    /// </summary>
    private const int RoundsForStart = 6,
        RoundsForHalves = 8;

    /// <summary>Cells are found on at most so many rows, and have too few for a covariance of more features than this.</summary>
    private const int MostTreeRows = 1024,
        MostTreeFeatures = NeighbourCells.FewestRows - 1;

    private readonly CandidateModels _models = state.Plan.Models;
    private readonly BlockLayout _layout = state.Plan.Models.Layout;

    /// <summary>Null if there are no joint features.</summary>
    public JointStarts? Joint { get; } = state.Plan.Models.Structures is null ? null : new(state);

    /// <summary>
    /// So many different ways to seed a family. The two sorts take turns, and the one with more features goes first.
    /// </summary>
    public Seeding[] Seedings(Family family, int count)
    {
        Seeding[] joint = Joint?.Seedings(family, count) ?? [];
        int jointTurn = _layout.JointCount >= _layout.Features.Count(feature => feature.Levels > 0) ? 0 : 1;
        return !_layout.HasIndependent
            ? joint
            :
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(start => joint is not [] && start % 2 == jointTurn ? joint[start / 2] : Mixed(family)),
            ];
    }

    /// <summary>
    /// Many small components that follow the rows from neighbour to neighbour, if that is worth a try. A search that has as
    /// many components as there would be cells has not stalled.
    /// </summary>
    public Proposal? SpanningTreeStart(Trial best)
    {
        var (joint, plan, family) = (_layout.JointCount, state.Plan, _models.FamilyOf(MatrixStructure.Of(CovarianceType.Full)));
        if (
            !plan.Settings.GroupsComponents
            || joint is < 2 or > MostTreeFeatures
            || plan.Start is not null
            || !_models.Allows(family)
        )
        {
            return null;
        }

        long step = (state.Rows.Count - 1) / MostTreeRows + 1;
        var rows = state.Rows.Rows().Where((row, i) => i % step == 0 && !row.Values.Any(double.IsNaN)).ToArray();
        if (rows.Length < 2 * Math.Max(2, best.Count) * NeighbourCells.FewestRows)
            return null;

        int[] cells = NeighbourCells.Of([.. rows.Select(row => row.Values[..joint])]);
        var labelled = RowStore.Of(rows.Select((row, i) => row with { Label = cells[i] }), _layout.Width, state.Rows.Scheduler);
        return cells.Max() < plan.MostComponents
            ? new(_models.FitGroups(new NoisyRows(labelled, state.Noisy.Noise), cells.Max() + 1, family), family)
            : null;
    }

    /// <summary>Pairs of components to try in place of one, on its own rows.</summary>
    public IEnumerable<Mixture> Halves(Density whole, NoisyRows rows, Family family, Random random)
    {
        IEnumerable<Mixture> joint = whole.Core is { } core
            ? GaussianHalves.Of(
                core,
                new(_models.JointOf(rows.Store), rows.Noise),
                state.Rule(family.Cores),
                _models.Structures!.Scales,
                random
            )
            : [];
        foreach (Mixture halves in joint)
            yield return halves.WithDensities(half => Density.Of(half.Core, whole.Freedom, whole.Independent));
        for (int start = Joint is null ? 0 : 1; start < 2 && _layout.HasIndependent; start++)
            yield return new MixedSeeder(_models, rows, whole.Independent, random).Start(2, family, RoundsForHalves);
    }

    /// <summary>The density that best fits some moments if it shares nothing with other components.</summary>
    public Density Whole(Moments moments, Family family)
    {
        Estimator estimator = state.Rule(family).Estimator;
        return estimator.UpdateSpreads([estimator.UpdateCentre(_models.Overall(family.HasTails), moments)], [moments])[0];
    }

    /// <summary>Whether a family's number of factors is chosen.</summary>
    public bool AdaptsFactors(Family family) =>
        family.Structure is FactorStructure && _models.Structures is { Analysers.ChoosesFactors: true };

    /// <summary>
    /// A family of the trial's own structure that suits its posteriors better, if there is one. It depends on the size.
    /// </summary>
    public Proposal? Adaptation(Trial trial) =>
        AdaptsFactors(trial.Family)
            ? new FactorSurvey(state, _models.Structures!.Analysers!).Adaptation(trial)
            : new BlockSurvey(state, trial).Adaptation();

    /// <summary>
    /// The few other families that look best from a trial's posteriors. Factor analysers have starts of their own, so they
    /// are sought from a matrix only on the sample that those were tried on, and if it leads.
    /// </summary>
    public Proposal[] Alternatives(Trial trial) =>
        [
            .. Screen(trial).Alternatives(),
            .. new BlockSurvey(state, trial).Adaptation() is { } adapted ? [adapted] : Array.Empty<Proposal>(),
            .. _models.Structures?.Analysers is { } analysers
            && (
                trial.Family.Structure is FactorStructure
                || (state.Log.IsLedBy(trial) && state.Log.Candidates.Any(other => other.Family.Structure is FactorStructure))
            )
                ? new FactorSurvey(state, analysers).Alternatives(trial)
                : [],
        ];

    /// <summary>Likewise, but only families with fewer parameters, whether or not they are allowed.</summary>
    public Proposal[] Simplifications(Trial trial) => Screen(trial).Simplifications(trial.Family.Structure);

    private StructureScreen Screen(Trial trial) => new(state, trial, _models.Structures?.Structures ?? []);

    private Seeding Mixed(Family family) =>
        new(_models.Plainest, (count, random) =>
            new MixedSeeder(_models, state.Noisy, _models.Rules.Overall, random) { LabelCount = state.Plan.LabelCount }.Start(
                count,
                family,
                RoundsForStart
            )
        );
}
