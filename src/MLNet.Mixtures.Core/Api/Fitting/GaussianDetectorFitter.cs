using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Api;

/// <summary>
/// Fits a Gaussian detector: trim the rows, fit mixtures of several sizes to the rest, and calibrate on rows that were held out.
/// </summary>
internal sealed class GaussianDetectorFitter
{
    private const int SampleSize = 1 << 16,
        CyclesPerFold = 3;

    /// <summary>Mixtures that are to be averaged gain nothing from more values than this, or from more cycles.</summary>
    private const int RoughValues = 96 << 10,
        RoughCycles = 8;

    /// <summary>Small mixtures catch what is far from everything, and large ones what falls between clusters.</summary>
    private static readonly int[] Sizes = [1, 2, 4, 8, 16];

    private readonly LocalRows _rows;
    private readonly AnomalyOptions _options;
    private readonly IReadOnlyList<string>? _names;
    private readonly FeatureScales _scales;
    private readonly Random _random;
    private readonly RowStore _sample;
    private readonly QuickFitter _fitter;

    private GaussianDetectorFitter(LocalRows rows, AnomalyOptions options, IReadOnlyList<string>? names)
    {
        RowChecks.RequireNoLabels(rows.Summary);
        RowChecks.RequireRows(rows.Summary, names);
        (_rows, _options, _names, _random) = (rows, options, names, new Random(options.Seed ?? 0));
        _scales = RowChecks.Measure(rows, names);
        _sample = rows.Sample(Math.Clamp((1 << 20) / rows.Summary.FeatureCount, 4096, SampleSize), _random.Next());
        _fitter = new QuickFitter(_scales, new VarianceFloor(_scales.Local, options.SearchRegularization));
    }

    /// <summary>Whether nothing was asked for that needs every row or a converged fit.</summary>
    private bool IsRough =>
        _options is { NumberOfClusters: null, InitialModel: null, OptimizationTolerance: >= AnomalyOptions.LooseTolerance };

    public static GaussianMixtureDetector Fit(LocalRows rows, AnomalyOptions options, IReadOnlyList<string>? featureNames) =>
        new GaussianDetectorFitter(rows, options, featureNames).Fit();

    private GaussianMixtureDetector Fit()
    {
        int[] kept = RowsToFit();
        SolverRun[] members = FitMembers(Select(kept));
        GaussianMixtureModel[] models =
        [
            .. members.Select(member => new GaussianMixtureModel(
                _options.InitialModel is null ? member.Mixture.ByFallingWeight() : member.Mixture,
                new(Captions.CopyOf(_names))
            )),
        ];

        double[][] values = [.. _sample.Rows().Select(row => row.Values)];
        double[] surprises = new HeldOut(values, kept, _sample.Scheduler, _random).Scores(
            new AnomalyScorer(models).RawScoreOf,
            isAllowed => Refit(members, Select(kept.Where(isAllowed))).RawScoreOf
        );
        var tails = TailTable.Of(surprises, [.. _sample.Weights()]);
        tails = tails with
        {
            Ceiling = tails.FindBreak(_options.TrimmedFraction, few: Calibration.FewestRowsInTail / _sample.Count),
        };
        return new(models, Calibration.Of(tails, surprises.Length, _options.Contamination, Warnings(members, models)));
    }

    private RowStore Select(IEnumerable<int> rows) => _sample.Select(rows.Select(row => new RowChoice(row)));

    private int[] RowsToFit()
    {
        int most = Math.Max(256, RoughValues / _sample.FeatureCount);
        int[] kept = [.. Enumerable.Range(0, (int)_sample.Count)];
        if (_options.TrimmedFraction > 0)
        {
            TrimRule rule = Trimmer.QuickRule(_sample, _options.TrimmedFraction, _fitter, _scales, _random, sparesCores: true);
            kept = [.. rule.KeptRows(_sample).Select(row => (int)row)];
        }

        _random.Shuffle(kept);
        return [.. kept.Take(IsRough ? most : kept.Length).Order()];
    }

    private SolverRun[] FitMembers(RowStore rows)
    {
        FitMemory memory = FitOptions.MemoryOf(_options, _scales);
        var rules = new UpdateRules(memory.Floor)
        {
            Fixed = memory.Fixed,
            GaussianPrior = FitPrior.Of(_options.Prior, new LocalRows(rows, _rows.Summary), _scales),
        };
        SolverRun Run(Mixture start, Family family)
        {
            // Each run gets its own view of the rows, since a view has one cache.
            Solver solver = FitOptions.SolverOf(_options, _fitter.Noisy(rows.WithoutLabels()), rules, family);
            return new SolverRun(solver, start, _options.Accelerate).Run(
                Math.Min(_options.MaximumNumberOfIterations, IsRough ? RoughCycles : int.MaxValue),
                _options.OptimizationTolerance
            );
        }

        int[] sizes = _options.NumberOfClusters is { } given
            ? [given]
            : [.. Sizes.Where(size => size <= _options.MaximumNumberOfClusters)];
        SolverRun BestOfStarts(int count, CovarianceStructure structure, Random own) =>
            Enumerable
                .Range(0, _options.NumberOfStarts ?? 1)
                .Select(_ => Run(_fitter.Seed(rows, count, structure, own), Family.Gaussians(structure, rows.FeatureCount)))
                .MaxBy(run => run.LogLikelihood)!;

        SolverRun[] members = FitOptions.GivenStart(_options) is { } start
            ? [Run(start.Start, start.Family)]
            : QuickFitter.ForEach(
                QuickFitter.Supported(sizes, rows, _options.Structure.WithoutSearch(rows.FeatureCount)),
                rows.Scheduler,
                _random,
                BestOfStarts
            );

        Array.ForEach(members, member => _options.Progress?.Report(new MixtureProgress(member, isSearching: false)));
        return members;
    }

    private AnomalyScorer Refit(SolverRun[] members, RowStore rows) =>
        new([
            .. members.Select(member => new GaussianMixtureModel(
                rows.Count == 0 ? member.Mixture : _fitter.Improve(rows, member.Mixture, member.Solver.Rule, CyclesPerFold)
            )),
        ]);

    private IEnumerable<MixtureWarning> Warnings(SolverRun[] members, GaussianMixtureModel[] models) =>
        [
            .. RowWarnings.AboutSkippedRows(_rows.Summary),
            .. RowWarnings.AboutConstants(_rows.Summary, _names),
            .. members
                .Where(member =>
                    member.Cycles == _options.MaximumNumberOfIterations && !member.HasConverged(_options.OptimizationTolerance)
                )
                .Take(1)
                .Select(member => FitWarnings.AboutCycleLimit(member.Cycles)),
            .. FitWarnings.AboutTooFewClusters(_options, models.Max(model => model.Components.Count)),
        ];
}
