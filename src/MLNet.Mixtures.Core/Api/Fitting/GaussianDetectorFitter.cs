using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Api;

/// <summary>The preset for plain numbers: one view, of Gaussian mixtures of several sizes that are fitted to trimmed rows.</summary>
internal sealed class GaussianDetectorFitter : DetectorFitter, IViewFitter
{
    /// <summary>Mixtures that are to be averaged gain nothing from more values than this, or from more cycles.</summary>
    private const int RoughValues = 96 << 10,
        RoughCycles = 8;

    /// <summary>Sixteen diagonal components need half as many rows, however many features there are.</summary>
    private const int FewestRoughRows = 256;

    /// <summary>A refit starts from the whole's parameters, and needs only to forget a fifth of the rows.</summary>
    private const int RefitCycles = 3;

    /// <summary>Small mixtures catch what is far from everything, and large ones what falls between clusters.</summary>
    private static readonly int[] Sizes = [1, 2, 4, 8, 16];

    private readonly RowSummary _summary;
    private readonly Captions _captions;
    private readonly TableCoding _coding;
    private readonly FeatureScales _scales;
    private readonly RowStore _store;
    private readonly QuickFitter _fitter;
    private int[] _kept = [];
    private SolverRun[] _runs = [];

    public GaussianDetectorFitter(LocalRows rows, AnomalyOptions options, IReadOnlyList<string>? names)
        : base(rows.Summary, names, options)
    {
        options.RequirePlain();
        ITrainingRows weighed = ((ITrainingRows)rows).Weighed(options.WeightKind);
        (_summary, _captions, _scales) = (weighed.Summary, new(Captions.CopyOf(names)), RowChecks.Measure(weighed, names));
        _coding = TableCoding.Plain(_summary.FeatureCount, _captions.Features);
        _store = weighed.Sample(DetectorSample.MostRows(_summary.FeatureCount), Random.Next());
        _fitter = new QuickFitter(_scales, new VarianceFloor(_scales.Local, options.SearchRegularization));
        Sample = DetectorSample.Of(_store);
    }

    View IViewFitter.View => PresetViews.Gaussians;

    int[] IViewFitter.Rows => _kept;

    protected override DetectorSample Sample { get; }

    /// <summary>Whether nothing was asked for that needs every row or a converged fit.</summary>
    private bool IsRough => Options is { NumberOfClusters: null, InitialModel: null, AsksToConverge: false };

    MemberFit[] IViewFitter.Fit()
    {
        _runs = FitRuns(Select(_kept));
        return Array.ConvertAll(_runs, run => new MemberFit(
            MemberOf(Options.InitialModel is null ? run.Mixture.ByFallingWeight() : run.Mixture),
            run.Solver.Rule.Family,
            run.Cycles,
            run.HasConverged(Options.OptimizationTolerance),
            () => run.LogLikelihood
        ));
    }

    Member[] IViewFitter.Refit(Func<int, bool> isAllowed)
    {
        RowStore rows = Select(_kept.Where(isAllowed));
        return Array.ConvertAll(_runs, run =>
            MemberOf(rows.Count == 0 ? run.Mixture : _fitter.Improve(rows, run.Mixture, run.Solver.Rule, RefitCycles))
        );
    }

    protected override (int[] Kept, int[] Ordinary) Trim()
    {
        if (Options.TrimmedFraction == 0)
            return (Sample.All, Sample.All);

        TrimRule rule = Trimmer.QuickRule(_store, Options.TrimmedFraction, _fitter, _scales, Random, sparesCores: true);
        return ([.. rule.KeptRows(_store).Select(row => (int)row)], Sample.All);
    }

    protected override DetectorPlan Plan(int[] kept, int[] ordinary)
    {
        int[] shuffled = [.. kept];
        Random.Shuffle(shuffled);
        _kept = [.. shuffled.Take(IsRough ? Math.Max(FewestRoughRows, RoughValues / _store.FeatureCount) : kept.Length).Order()];
        return new(_coding, [this], Cells: null, RowWarnings.AboutConstants(_summary, _captions.Features));
    }

    /// <summary>Trimming kept gross outliers out of the mixtures, so they show as a break in the tail.</summary>
    protected override double Ceiling(TailTable tails, double[] rawScores, int[] ordinary) =>
        tails.FindBreak(Options.TrimmedFraction, few: Calibration.FewestRowsInTail / rawScores.Length);

    private RowStore Select(IEnumerable<int> rows) => _store.Select(rows.Select(row => new RowChoice(row)));

    private Member MemberOf(Mixture mixture) => Member.OfAllFeatures(new(_coding, mixture, Hierarchy.None, _captions));

    private SolverRun[] FitRuns(RowStore rows)
    {
        FitMemory memory = FitOptions.MemoryOf(Options, _scales);
        var rules = new UpdateRules(memory.Floor)
        {
            Fixed = memory.Fixed,
            GaussianPrior = FitPrior.Of(Options.Prior, new LocalRows(rows, _summary), _scales),
        };
        SolverRun Run(Mixture start, Family family)
        {
            // Each run gets its own view of the rows, since a view has one cache.
            Solver solver = FitOptions.SolverOf(Options, _fitter.Noisy(rows.WithoutLabels()), rules, family);
            return new SolverRun(solver, start, Options.Accelerate).Run(
                Math.Min(Options.MaximumNumberOfIterations, IsRough ? RoughCycles : int.MaxValue),
                Options.OptimizationTolerance
            );
        }

        SolverRun BestOfStarts(int count, CovarianceStructure structure, Random own) =>
            Enumerable
                .Range(0, Options.NumberOfStarts ?? 1)
                .Select(_ => Run(_fitter.Seed(rows, count, structure, own), Family.Gaussians(structure, rows.FeatureCount)))
                .MaxBy(run => run.LogLikelihood)!;

        int[] sizes = Options.NumberOfClusters is { } given
            ? [given]
            : [.. Sizes.Where(size => size <= Options.MaximumNumberOfClusters)];
        return FitOptions.GivenStart(Options) is { } start
            ? [Run(start.Start, start.Family)]
            : QuickFitter.ForEach(
                QuickFitter.Supported(sizes, rows, Options.Structure.WithoutSearch(rows.FeatureCount)),
                rows.Scheduler,
                Random,
                BestOfStarts
            );
    }
}
