using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>Starts for Gaussian families on one sample.</summary>
internal sealed class GaussianProposer(GaussianRepertoire repertoire, Workbench bench) : IProposer
{
    /// <summary>Rounds of k-means: for a start, which EM goes on from, and for groups that are used as they are.</summary>
    private const int RoundsForStart = 6,
        RoundsForGroups = 10;

    private readonly FeatureScales _scales = repertoire.Scales;

    public Seeding[] Seedings(Family family, int count)
    {
        double[]?[] known = LabelCentres();
        return
        [
            .. Enumerable.Range(0, count).Select(start => Seeding(family, Metric(start, (CovarianceStructure)family), known)),
        ];
    }

    /// <summary>The features' own units are a second guess at the clusters' shape, if their spreads differ twofold.</summary>
    public Seeding[] Tilings(Family family)
    {
        CovarianceMatrix standard = Metric(0, (CovarianceStructure)family);
        CovarianceMatrix[] metrics =
            standard.Matrix.Values.Max() > 4 * standard.Matrix.Values.Min() ? [standard, OwnUnits()] : [standard];
        return Array.ConvertAll(metrics, metric => Seeding(family, metric, known: []));
    }

    public IEnumerable<Mixture> Halves(Density whole, BlurredRows rows, UpdateRule rule, Random random) =>
        GaussianHalves.Of((Gaussian)whole, rows, rule, _scales, random);

    public Density Whole(Moments moments, Family family)
    {
        if (moments is MatrixMoments own && family is MatrixStructure)
            return new MatrixGaussian(own.Mean, repertoire.Floor.Raise(own.Spread));

        // An M-step needs only a mean from the density that it replaces.
        return bench
            .Rule(family)
            .Estimator.UpdateSpreads([_scales.Overall().WithMean(((GaussianMoments)moments).Mean)], [moments])[0];
    }

    public bool Adapts(Family family) => family is FactorStructure && repertoire.Analysers is { ChoosesFactors: true };

    public Proposal? Adaptation(Trial trial) =>
        Adapts(trial.Family) ? new FactorSurvey(bench, repertoire.Analysers!).Adaptation(trial) : null;

    /// <summary>Factor analysers have starts of their own, so they are sought from a matrix only on that first sample, and if it leads.</summary>
    public Proposal[] Alternatives(Trial trial) =>
        [
            .. Screen(trial).Alternatives(),
            .. repertoire.Analysers is { } analysers
            && (
                trial.Family is FactorStructure
                || (bench.Log.IsLedBy(trial) && bench.Log.Candidates.Any(other => other.Family is FactorStructure))
            )
                ? new FactorSurvey(bench, analysers).Alternatives(trial)
                : [],
        ];

    public Proposal[] Simplifications(Trial trial) => Screen(trial).Simplifications((CovarianceStructure)trial.Family);

    /// <summary>
    /// The tightest of several runs. Their covariance is full if the trial has correlations, or correlated features would count
    /// many times over and set any groups apart.
    /// </summary>
    public Mixture? KMeans(Trial trial, Random random)
    {
        if (
            repertoire.HasOneNoise
            || (trial.Family is FactorStructure && !repertoire.Structures.Any(structure => structure.IsDense))
        )
        {
            return null;
        }

        CovarianceMatrix metric = _scales.Overall().Covariance;
        var structure = MatrixStructure.Of(
            trial.Family.Scatter == ScatterKind.Diagonal ? CovarianceType.TiedDiagonal : CovarianceType.Tied
        );
        Mixture[] runs = bench.Rows.Scheduler.Map(
            [
                .. Enumerable
                    .Range(0, bench.Plan.Starts(bench.Rows, trial.Count, structure))
                    .Select(_ => new Random(random.Next())),
            ],
            own => SeederOf(metric, own).Start(trial.Count, bench.Rule(structure), RoundsForGroups)
        );
        return runs.MinBy(run => metric.TraceOfRatio(run[0].Gaussian.Spread(diagonal: true)))!;
    }

    private StructureScreen Screen(Trial trial) => new(bench, trial, repertoire.Structures, structure => structure);

    private Seeder SeederOf(CovarianceMatrix metric, Random random) =>
        new(bench.Blurred, metric, _scales.Centres, random) { TakesShortcuts = bench.Plan.Settings.TakesShortcuts };

    /// <summary>Its passes are diagonal ones unless the metric is full.</summary>
    private Seeding Seeding(Family family, CovarianceMatrix metric, double[]?[] known) =>
        new(metric.IsDiagonal ? MatrixStructure.Of(CovarianceType.Diagonal) : family, (count, random) =>
            SeederOf(metric, random).Start(count, bench.Rule(family), RoundsForStart, known)
        );

    /// <summary>
    /// Starts differ in how they measure distance: most in each feature's own spread, and every fourth after whitening,
    /// which sees thin layers. A structure that is tied to the features' units is seeded in those units.
    /// </summary>
    private CovarianceMatrix Metric(int start, CovarianceStructure family)
    {
        if (family.IsSpherical)
            return OwnUnits();
        if (start % 4 != 3 || !family.IsDense)
            return _scales.Overall().Covariance;

        Statistics all = bench.Rows.WithoutLabels().Pass(Mixture.Of(_scales.Overall()), new PassRequest(ScatterKind.Full));
        return repertoire.Floor.Raise(bench.Blurred.Widen(all).MatrixMomentsOf(0).Spread);
    }

    private CovarianceMatrix OwnUnits() =>
        CovarianceMatrix.Create(
            SquareMatrix.Uniform(bench.Rows.FeatureCount, _scales.Overall().Covariance.Matrix.Values.Average())
        );

    /// <summary>The mean of each label's rows; null for a label with none.</summary>
    private double[]?[] LabelCentres()
    {
        if (!bench.Plan.HasLabels)
            return [];

        var labelled = bench.Rows.Rows().Where(row => row.Label != Tile.NoLabel).ToLookup(row => row.Label, row => row.Values);
        double[] MeanOf(IEnumerable<double[]> rows) =>
            [
                .. _scales.Centres.Select(
                    (centre, f) => rows.Select(row => row[f]).Where(double.IsFinite).DefaultIfEmpty(centre).Average()
                ),
            ];
        return
        [
            .. Enumerable
                .Range(0, bench.Plan.LabelCount)
                .Select(label => labelled.Contains(label) ? MeanOf(labelled[label]) : null),
        ];
    }
}
