using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Numerics;
using MLNet.Mixtures.Selection;

namespace MLNet.Mixtures.Api;

/// <summary>
/// Goes on from a fit with other rows: a later batch, or the resamples of a bootstrap. Its coding, structure, floor,
/// trimming, fixed parameters and grouping stay.
/// </summary>
internal sealed class Refitter : IRefitter
{
    /// <summary>
    /// In total log-likelihood. The maximum for a resample lies about half a unit away for each parameter, however many rows
    /// there are, and what this leaves of that is under a twentieth of a standard error.
    /// </summary>
    private const double ResampleTolerance = 1e-3;

    /// <summary>Which rows are trimmed depends on the model, and that adds to its error. So many rounds settle both.</summary>
    private const int TrimmingRounds = 4;

    private readonly FitResult _fit;
    private readonly FitMemory _memory;
    private readonly RawTable _table;

    /// <summary>Those of the rows, which only a prior needs.</summary>
    private readonly Lazy<FeatureScales> _scales;

    private Refitter(FitResult fit, RawTable table)
    {
        RowChecks.RequireFit(table.Rows.Summary, fit.Model, table.Names);
        (_fit, _memory, _table) = (fit, fit.Memory, table);
        _scales = new(() => FeatureScales.Measure(SetOf(table, WeightKind.Frequency).Rows, _memory.Scales.Length));
    }

    /// <summary>
    /// Learns from one more batch by <see cref="StepwiseEm"/>. Every feature may come to differ between clusters.
    /// </summary>
    /// <param name="fit">The fit to go on with.</param>
    /// <param name="remembered">How many rows its parameters count for.</param>
    /// <param name="batch">Raw rows with the model's features.</param>
    public static FitResult Update(FitResult fit, double remembered, RawTable batch) =>
        new Refitter(fit, batch).Update(remembered);

    /// <param name="fit">The fit.</param>
    /// <param name="table">Its training rows, which are on this machine.</param>
    /// <param name="options">A checked copy.</param>
    /// <param name="limits">Those that the rows were read under.</param>
    public static MixtureBootstrap Bootstrap(FitResult fit, RawTable table, BootstrapOptions options, MixtureOptions limits) =>
        new Bootstrapper(fit, new Refitter(fit, table), (LocalRows)table.Rows, options, () => FitResources.SlabsOf(limits)).Run();

    public (FittedMixture Model, bool Converged) Refit(FittedMixture start, LocalRows rows)
    {
        RowChecks.RequireRows(rows.Summary, _table.Names);
        TrainingSet all = SetOf(TableOf(rows), _memory.WeightKind);
        Family family = FamilyOf(all) with { Shared = Family.Bits(all.Layout, _fit.Model.IsShared) };
        RowStore? sample = _memory.Trimming is null ? null : all.TrimmingSample(seed: 0);
        var (mixture, converged, usual) = (all.Reduce(start.Mixture), false, new MixtureOptions());
        for (int round = 0; round < (sample is null ? 1 : TrimmingRounds); round++)
        {
            ITrainingRows kept = (
                sample is null ? all : all.Trim((_memory.Trimming! with { Mixtures = [mixture] }).CutOn(sample))
            ).Rows;
            UpdateRules rules = RulesFor(kept) with
            {
                GaussianPrior = _memory.Prior is { } prior ? new(prior, kept, _scales.Value) : null,
            };
            var run = new SolverRun(
                new EmSolver(kept, rules.For(family, StepEffort.Quick)),
                mixture.WithRoomFor(kept.Summary.LabelRows),
                accelerate: true
            );
            double tolerance = Math.Min(usual.OptimizationTolerance, ResampleTolerance / kept.Summary.Count);
            (mixture, converged) = (run.Run(usual.MaximumNumberOfIterations, tolerance).Mixture, run.HasConverged(tolerance));
        }

        return (start.With(all.Restore(mixture, family)), converged);
    }

    /// <summary>A fit that began from a given model has no other start.</summary>
    public FittedMixture Search(LocalRows rows, int seed)
    {
        if (_memory.Recipe is not { } recipe)
            return Refit(_fit.Model, rows).Model;

        // The bootstrap has already given this search one thread of its own.
        MixtureOptions options = FitOptions.Repeating(_fit, recipe, seed);
        options.NumberOfThreads = 1;
        FittedMixture found = Fitter.Fit(TableOf(rows), options).Model;
        return recipe.Regrouped is { } count ? found.InClusters(Math.Min(count, found.Mixture.Count)) : found;
    }

    private FitResult Update(double remembered)
    {
        var (before, report) = (_fit.Model, _fit.Report);
        TrainingSet all = SetOf(_table, _memory.WeightKind),
            set = _memory.Trimming is { } trimming ? all.Trim(trimming.LimitedOn(all.TrimmingSample(report.Seed))) : all;
        RunResult run = StepwiseEm.Run(
            set.Reduce(before.Mixture),
            remembered,
            set.Rows,
            RulesFor(set.Rows).For(FamilyOf(set), StepEffort.Quick)
        );
        FittedMixture model = before.With(set.Restore(run.Mixture, run.Rule.Family));
        if (model is { IsPlain: true, Captions.Features: null })
            model = model.With(model.Captions with { Features = Captions.CopyOf(_table.Names) });

        IEnumerable<MixtureWarning> warnings =
        [
            .. RowWarnings.AboutSkippedRows(_table.Rows.Summary),
            .. RowWarnings.AboutBrokenRedundancy(_memory.Redundant?.BrokenBy(_table.Rows) ?? [], _table.Names),
            .. TableChecks.AboutUnseen(set.Coding, set.Encoded.Unseen),
            .. RowWarnings.AboutTrimming(_memory.Trimming is not null, _table.Rows.Summary.Count - set.Rows.Summary.Count),
            .. FitWarnings.AboutEmptyComponents(model.Mixture, except: []),
            .. FitWarnings.AboutTheFloor(model.Mixture, except: []),
            .. run.Converged ? [] : new[] { FitWarnings.AboutUnsettledUpdate(run.Trace.Count - 1) },
        ];

        // The next batch is judged by the model as it now stands, so that trimming follows a drift.
        return new(
            model,
            MixtureReport.Of(model, set, run, (MixtureSolver.Em, report.Criterion, report.Seed), CandidateList.Empty, warnings),
            _memory with
            {
                Weight = remembered + set.Rows.TotalWeight,
                Trimming = _memory.Trimming is null ? null : _memory.Trimming with { Mixtures = [run.Mixture] },
            }
        );
    }

    private RawTable TableOf(LocalRows rows) =>
        _fit.Model.IsPlain ? RawTable.OfNumbers(rows, _table.Names) : RawTable.Of(new(_table.Features, _table.Texts, rows));

    private TrainingSet SetOf(RawTable table, WeightKind weights) =>
        TrainingSet.Of(_fit.Model.Coding, table.Encode(_fit.Model.Coding), weights, _memory.Redundant);

    private Family FamilyOf(TrainingSet set) =>
        new(_fit.Report.Structure, set.Layout, HasTails: _fit.Report.DegreesOfFreedom is not null);

    /// <summary>
    /// The model stands in for the rows that it was fitted to, as the centre of the independent features' prior.
    /// </summary>
    private UpdateRules RulesFor(ITrainingRows rows)
    {
        BlockLayout layout = _fit.Model.Coding.Layout;
        var sums = new double[layout.SumLength];
        foreach (Component component in _fit.Model.Mixture)
            Vectors.AddScaled(sums, 1, component.Density.Independent.Expect(component.Weight));
        return new UpdateRules(_memory.Floor) { Fixed = _memory.Fixed }.With(
            IndependentParameters.Estimate(layout, sums, 1),
            rows.RowWeight
        );
    }
}
