using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Selection;

namespace MLNet.Mixtures.Api;

/// <summary>A fit from start to finish: check the rows, find a start, make the final run, and report.</summary>
internal sealed class MixtureFitter
{
    private readonly ITrainingRows _given;
    private readonly MixtureOptions _options;
    private readonly Captions _names;

    /// <summary>Those of the features that are not set aside.</summary>
    private readonly FeatureScales _scales;
    private TrainingSet _set;
    private FitMemory _memory;

    private MixtureFitter(ITrainingRows rows, MixtureOptions options, Captions names)
    {
        RowChecks.RequireRows(rows.Summary, names.Features);
        RowChecks.RequireLabelsFit(rows.Summary, options);
        (_given, _options, _names) = (rows.Weighed(options.WeightKind), options, names);

        FeatureScales scales = RowChecks.Measure(_given, names.Features);
        RedundantFeatures? redundant = options.InitialModel is null
            ? RedundantFeatures.Find(_given, scales, new VarianceFloor(scales.Local, options.SearchRegularization))
            : null;
        (_set, _scales) = (new(_given, redundant), redundant is null ? scales : scales.Project(redundant.Kept));
        _memory = FitMemory.Of(options, _scales, _given.TotalWeight) with { Redundant = redundant };
    }

    /// <param name="rows">The rows, wherever they are.</param>
    /// <param name="options">A validated copy.</param>
    /// <param name="names">For messages.</param>
    public static MixtureFit Fit(ITrainingRows rows, MixtureOptions options, Captions names) =>
        new MixtureFitter(rows, options, names).Fit();

    private MixtureFit Fit()
    {
        SearchResult start = _options.TrimmedFraction > 0 ? TrimAndFindStart() : FindStart(_set);

        // The textbook likelihood would pull a model that was chosen by the bounded one onto repeated values.
        if (_options.ChoosesModel)
            _memory = _memory with { Rounding = start.Rounding?.Values };
        var prior = new FitPrior(_options.Prior, _set.Rows, _scales);
        var solver = Solver.Create(
            _options.Solver ?? MixtureSolver.Em,
            _set.Rows,
            FinalRule.Of(_memory, start.Family, exact: !_options.Accelerate, prior)
        );
        return Conclude(FinalRule.Run(solver, start.Mixture, _set.Rows.Summary.Count, _options), start, prior);
    }

    private SearchResult FindStart(TrainingSet set) =>
        StartFinder.Given(_options) ?? StartFinder.Search(set.Rows, _scales, _options);

    /// <summary>
    /// The search must not see the outliers, so they are first judged without a model; the model found then has its
    /// say.
    /// </summary>
    private SearchResult TrimAndFindStart()
    {
        var fitter = new QuickFitter(
            _scales,
            new VarianceFloor(_scales.Local, Math.Max(_options.Regularization, Trimmer.WideFloor))
        );
        var random = new Random(_options.Seed ?? 0);
        var trimming = Trimmer.ByConsensus(_set.LocalStore, _options.TrimmedFraction, fitter, _scales, random);
        SearchResult start = StartFinder.Given(_options) ?? FindStart(_set.Trim(trimming.Rule));

        RowStore sample = _set.Rows.Sample(Trimmer.SampleSizeFor(_scales.Local.Length), random.Next());
        var (mixture, rule) = trimming.Concentrate(
            start.Mixture,
            FinalRule.Of(_memory, start.Family, exact: false),
            sample,
            _given.Summary.LabelRows
        );
        (_set, _memory) = (_set.Trim(rule), _memory with { Trimming = rule });
        return _options.InitialModel is null ? start with { Mixture = mixture } : start;
    }

    private MixtureFit Conclude(FinalRun final, SearchResult start, FitPrior prior)
    {
        Ascent run = final.Ascent;
        var (rows, rule, fitted) = (_set.Rows, run.Solver.Rule, run.Mixture);
        var family = (CovarianceStructure)rule.Family;
        int[] order =
            _options.InitialModel is not null || rows.Summary.LabelCount > 0
                ? [.. Enumerable.Range(0, fitted.Count)]
                : fitted.OrderByFallingWeight();

        // The redundant features add the same amount to the likelihood at every cycle.
        var (mixture, offset) = _set.Restore(new Mixture(order.Select(j => fitted[j])), run.LogLikelihood, family);
        var report = new MixtureReport
        {
            NumberOfClusters = mixture.Count,
            Family = family,
            Solver = _options.Solver ?? MixtureSolver.Em,
            Criterion = _options.Criterion,
            Seed = _options.Seed ?? 0,
            RowCount = rows.Summary.Count,
            TotalWeight = rows.TotalWeight,
            ParameterCount = rule.ParameterCount(fitted),
            Overlap = Overlap.Of(rows, fitted),
            Converged = final.Converged,
            LogLikelihoodTrace = [.. run.Trace.Select(logLikelihood => logLikelihood + offset)],
            Candidates = [.. MixtureCandidate.Of(start.Candidates, run.LogLikelihood, offset, rows.TotalWeight)],
            WarningDetails =
            [
                .. Warnings(run, start, prior, mixture, order),
                .. final.Converged ? [] : new[] { FitWarnings.AboutCycleLimit(run.Cycles) },
            ],
        };
        return new MixtureFit(
            new(mixture, new(Captions.CopyOf(_names.Features) ?? _options.InitialModel?.Captions.Features)),
            report,
            _memory with
            {
                Weight = rows.TotalWeight,
            }
        );
    }

    /// <summary>The mixture's components are those of the run, in the given order.</summary>
    private IEnumerable<MixtureWarning> Warnings(Ascent run, SearchResult start, FitPrior prior, Mixture mixture, int[] order)
    {
        RowSummary summary = _set.Rows.Summary;
        Statistics final = run.Current.Request.Components is null
            ? run.Current
            : _set.Rows.Pass(run.Mixture, new PassRequest(ScatterKind.Diagonal));

        // Intensities are expected to pile up, and a variance that is the same in every feature gains nothing from that.
        Moments?[] moments =
            run.Solver.Rule.Family is CovarianceStructure { IsSpherical: true } && Intensities.Describe(_scales)
                ? new Moments?[run.Mixture.Count]
                : UpdateRule.MomentsOf(final, summary.TotalWeight);
        string NameOf(int feature) => Text.Feature(_set.PositionOf(feature), _names.Features);
        return
        [
            .. RowWarnings.AboutSkippedRows(summary),
            .. _set.Redundant?.Warnings(_names.Features) ?? [],
            .. _memory.Trimming is null ? [] : new[] { RowWarnings.AboutTrimming(_given.Summary.Count - summary.Count) },
            .. _options.InitialModel is null
                ? FitWarnings.AboutSize(_options, summary, mixture.Count)
                : FitWarnings.AboutStart(start.Mixture),
            .. _options.ChoosesModel ? RowWarnings.AboutCategories(_scales, NameOf) : [],
            .. RowWarnings.AboutWeights(_options, _given.Summary, _scales),
            .. RowWarnings.AboutUnusedLabels(summary, mixture, _names.Labels),
            .. FitWarnings.AboutEmptyComponents(mixture, except: [.. summary.UnusedLabels]),
            .. FitWarnings.AboutSpreads(
                mixture,
                [.. order.Select(j => moments[j])],
                ((GaussianEstimator)run.Solver.Rule.Estimator).Floor,
                _set.Rows.RowWeight,
                NameOf
            ),
            .. LackingFeatures.Warnings(_given, () => new RowScorer(new(mixture)), f => Text.Feature(f, _names.Features)),
            .. FitWarnings.AboutPrior(prior.SwampedFeatures(run.Solver.Rule.Family), NameOf),
            .. start.HasDividedComponent ? [FitWarnings.AboutDividedComponent()] : Array.Empty<MixtureWarning>(),
            .. FitWarnings.AboutRivalGroups(start.RivalFeatures, NameOf),
        ];
    }
}
