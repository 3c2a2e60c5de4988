using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Selection;

namespace MLNet.Mixtures.Api;

/// <summary>A fit from start to finish: check the rows, prepare them, find a start, make the final run, and report.</summary>
internal sealed class Fitter
{
    private readonly RawTable _table;
    private readonly MixtureOptions _options;
    private readonly Preparation _prepared;

    /// <summary>Trimming replaces these.</summary>
    private TrainingSet _set;
    private FitMemory _memory;

    private Fitter(RawTable table, MixtureOptions options)
    {
        RowChecks.RequireRows(table.Rows.Summary, table.Names);
        RowChecks.RequireLabelsFit(table.Rows.Summary, options);
        (_table, _options, _prepared) = (table, options, Preparation.Of(table, options));
        (_set, _memory) = (
            _prepared.Set,
            FitOptions.MemoryOf(options, _prepared.Measured.Scales) with
            {
                Redundant = _prepared.Set.Redundant,
            }
        );
    }

    /// <summary>Labels and an initial model give the components their order. Otherwise it is that of falling weight.</summary>
    private bool KeepsOrder => _options.InitialModel is not null || _table.Rows.Summary.LabelCount > 0;

    /// <param name="table">The rows, wherever they are.</param>
    /// <param name="options">A validated copy. Unless the rows are plain numbers, it is of <see cref="TableOptions"/>.</param>
    /// <param name="labels">What the labels stand for, for messages.</param>
    public static FitResult Fit(RawTable table, MixtureOptions options, IReadOnlyList<string>? labels = null) =>
        new Fitter(table, options).Fit(labels);

    private FitResult Fit(IReadOnlyList<string>? labels)
    {
        SearchResult start = _options.TrimmedFraction > 0 ? TrimAndFindStart() : FindStart(_set);

        // The textbook likelihood would pull a model that was chosen by the bounded one onto repeated values.
        if (_options.ChoosesModel || !_set.Coding.IsPlain)
            _memory = _memory with { Rounding = start.Rounding?.Values };

        UpdateRules rules = Rules(_options.Prior);
        FinalRun final = RunToTheEnd(rules, start);
        FittedMixture model = ModelOf(final.Result);
        var doubts = new WarningCollector(_table, _options, _prepared, _set, rules);
        var report = MixtureReport.Of(
            model,
            _set,
            final.Result,
            (_options.Solver ?? MixtureSolver.Em, _options.Criterion, _prepared.Settings.Seed),
            start.Candidates,
            doubts.About(start, final, Order(final.SolverRun.Mixture), model, labels)
        );
        return new(model, report, _memory with { Weight = _set.Rows.TotalWeight });
    }

    private SearchResult FindStart(TrainingSet set) =>
        FitOptions.GivenStart(_options) is var (mixture, family)
            ? new(mixture, family)
            : ShapeSearch.Run(_prepared.Search ?? new(_prepared.Measured with { Rows = set.Rows }, _prepared.Settings));

    /// <summary>
    /// The search must not see the outliers, so they are first judged without a model; the model found then has its say.
    /// </summary>
    private SearchResult TrimAndFindStart()
    {
        var (scales, random) = (_prepared.Measured.Scales, new Random(_prepared.Settings.Seed));
        var fitter = new QuickFitter(
            scales,
            new VarianceFloor(scales.Local, Math.Max(_options.Regularization, Trimmer.WideFloor))
        );
        var trimming = Trimmer.ByConsensus(_set.LocalStore, _options.TrimmedFraction, fitter, scales, random);
        SearchResult start = FindStart(_options.InitialModel is null ? _set.Trim(trimming.Rule) : _set);
        var (mixture, rule) = trimming.Concentrate(
            start.Mixture,
            Rules(prior: null).For(start.Family, StepEffort.Quick),
            _set.TrimmingSample(random.Next()),
            _set.Rows.Summary.LabelRows
        );
        (_set, _memory) = (_set.Trim(rule), _memory with { Trimming = rule });
        return _options.InitialModel is null ? start with { Mixture = mixture } : start;
    }

    private UpdateRules Rules(ConjugatePrior? prior) =>
        (_prepared.Measured with { Rows = _set.Rows }).Rules(_memory.Floor, prior) with
        {
            Fixed = _memory.Fixed,
        };

    private FinalRun RunToTheEnd(UpdateRules rules, SearchResult start)
    {
        var (limit, tolerance) = (_options.MaximumNumberOfIterations, _options.OptimizationTolerance);
        Solver solver = FitOptions.SolverOf(_options, _set.Rows, rules, start.Family);
        void Report(SolverRun cycle) => _options.Progress?.Report(new MixtureProgress(cycle, isSearching: false));
        return _options.Accelerate && Shortcut.Pays(_set.Rows.Summary.Count, start.Mixture)
            ? FinalRun.WithShortcuts(solver, start.Mixture, isNear: _options.InitialModel is null, limit, tolerance, Report)
            : FinalRun.Exactly(new(solver, start.Mixture, _options.Accelerate), limit, tolerance, Report);
    }

    private int[] Order(Mixture fitted) => KeepsOrder ? [.. Enumerable.Range(0, fitted.Count)] : fitted.OrderByFallingWeight();

    private FittedMixture ModelOf(RunResult run)
    {
        Mixture mixture = _set.Restore(new(Order(run.Mixture).Select(j => run.Mixture[j])), run.Rule.Family);
        if (_set.Coding.IsPlain)
        {
            return FittedMixture.OfGaussians(
                mixture,
                new(Captions.CopyOf(_table.Names) ?? _options.InitialModel?.Captions.Features)
            );
        }

        // A label without rows still has its start, which may be of another form than the family's.
        Density heaviest = mixture.ByFallingWeight()[0].Density;
        mixture = mixture.WithDensities(density => density.HasFormOf(heaviest) ? density : heaviest);
        mixture = KeepsOrder ? mixture : mixture.InClusters(mixture.Clusters());
        Hierarchy hierarchy = Saddle.HierarchyOf(
            mixture,
            _prepared.Measured.Rows.TotalWeight,
            FitResources.SchedulerOf(_options)
        );
        return new(_set.Coding, mixture, hierarchy, Captions.None);
    }
}
