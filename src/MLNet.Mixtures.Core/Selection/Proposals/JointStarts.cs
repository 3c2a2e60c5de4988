using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>
/// Starts from k-means on the joint features of one sample. Every component starts with the same independent features.
/// </summary>
internal sealed class JointStarts(SearchState state)
{
    /// <summary>Rounds of k-means: for a start, which EM goes on from, and for groups that are used as they are.</summary>
    private const int RoundsForStart = 6,
        RoundsForGroups = 10;

    private readonly StructureChoices _choices = state.Plan.Models.Structures!;
    private readonly FeatureScales _scales = state.Plan.Models.Structures!.Scales;
    private readonly NoisyRows _rows = new(state.Plan.Models.JointOf(state.Rows), state.Noisy.Noise);

    public Seeding[] Seedings(Family family, int count)
    {
        double[]?[] known = LabelCentres();
        return [.. Enumerable.Range(0, count).Select(start => Seeding(family, Metric(start, family.Structure), known))];
    }

    /// <summary>
    /// Ways to seed many components whose cells have about the shape of evenly spaced clusters. The features' own units are a
    /// second guess at that, if their spreads differ twofold.
    /// </summary>
    public Seeding[] FineSeedings(Family family)
    {
        CovarianceMatrix standard = Metric(0, family.Structure);
        CovarianceMatrix[] metrics =
            standard.Matrix.Values.Max() > 4 * standard.Matrix.Values.Min() ? [standard, OwnUnits()] : [standard];
        return Array.ConvertAll(metrics, metric => Seeding(family, metric, known: []));
    }

    /// <summary>
    /// The groups that k-means finds on standardised features, with one spread for all, as many as a trial has; null if there
    /// is no telling whether they are apart. Their covariance is full if the trial has correlations, or correlated features
    /// would count many times over and set any groups apart.
    /// </summary>
    public Mixture? KMeans(Trial trial, Random random)
    {
        if (
            _choices.HasOneNoise
            || (trial.Family.Structure is FactorStructure && !_choices.Structures.Any(structure => structure.IsDense))
        )
        {
            return null;
        }

        CovarianceMatrix metric = _scales.Spreads();
        Family tied = trial.Family with
        {
            Structure = MatrixStructure.Of(
                trial.Family.Scatter == ScatterKind.Diagonal ? CovarianceType.TiedDiagonal : CovarianceType.Tied
            ),
        };
        Mixture[] runs = state.Rows.Scheduler.Map(
            [.. Enumerable.Range(0, state.Plan.Starts(state.Rows, trial.Count, tied)).Select(_ => new Random(random.Next()))],
            own => SeederOf(metric, own).Start(trial.Count, state.Rule(tied), RoundsForGroups)
        );
        return runs.MinBy(run => metric.TraceOfRatio(run[0].Gaussian.Spread(diagonal: true)))!;
    }

    private Seeder SeederOf(CovarianceMatrix metric, Random random) =>
        new(_rows, metric, _scales.Centres, random) { TakesShortcuts = state.Plan.Settings.TakesShortcuts };

    /// <summary>Its passes are diagonal ones unless the metric is full.</summary>
    private Seeding Seeding(Family family, CovarianceMatrix metric, double[]?[] known) =>
        new(
            new(metric.IsDiagonal ? MatrixStructure.Of(CovarianceType.Diagonal) : family.Structure, family.Layout),
            (count, random) =>
                CandidateModels.Recast(
                    SeederOf(metric, random).Start(count, state.Rule(family.Cores), RoundsForStart, known),
                    family,
                    state.Plan.Models.Rules.Overall
                )
        );

    /// <summary>
    /// Starts differ in how they measure distance: most in each feature's own spread, and every fourth after whitening, which
    /// sees thin layers. A structure that is tied to the features' units is seeded in those units.
    /// </summary>
    private CovarianceMatrix Metric(int start, CovarianceStructure structure)
    {
        if (structure.IsSpherical)
            return OwnUnits();
        if (start % 4 != 3 || !structure.IsDense)
            return _scales.Spreads();

        Statistics all = _rows.Store.WithoutLabels().Pass(Mixture.Of(_scales.Overall()), new PassRequest(ScatterKind.Full));
        return state.Plan.Models.Rules.Floor.Raise(_rows.Widen(all).MatrixMomentsOf(0).Spread);
    }

    private CovarianceMatrix OwnUnits() =>
        CovarianceMatrix.Create(SquareMatrix.Uniform(_scales.Features.Count, _scales.Spreads().Matrix.Values.Average()));

    /// <summary>The mean of each label's rows; null for a label with none.</summary>
    private double[]?[] LabelCentres()
    {
        if (!state.Plan.HasLabels)
            return [];

        var labelled = _rows.Store.Rows().Where(row => row.Label != Tile.NoLabel).ToLookup(row => row.Label, row => row.Values);
        double[] MeanOf(IEnumerable<double[]> rows) =>
            [
                .. _scales.Centres.Select(
                    (centre, f) => rows.Select(row => row[f]).Where(double.IsFinite).DefaultIfEmpty(centre).Average()
                ),
            ];
        return
        [
            .. Enumerable
                .Range(0, state.Plan.LabelCount)
                .Select(label => labelled.Contains(label) ? MeanOf(labelled[label]) : null),
        ];
    }
}
