namespace MLNet.Mixtures;

/// <summary>A fit from start to finish: check the rows, find a start, make the final run, and report.</summary>
internal static class MixtureFitter
{
    /// <param name="rows">The rows, wherever they are.</param>
    /// <param name="options">A validated copy.</param>
    /// <param name="featureNames">For messages.</param>
    public static MixtureFit Fit(ITrainingRows rows, MixtureOptions options, IReadOnlyList<string>? featureNames)
    {
        RowChecks.RequireRows(rows.Summary, featureNames);
        rows = rows.Weighed(options.WeightKind);
        FeatureScales scales = RowChecks.Measure(rows, featureNames);
        if (options.InitialModel is { } initial)
            RowChecks.RequireLabelsFit(rows.Summary, initial.Mixture);
        else
            RowChecks.RequireLabelsFit(rows.Summary, options.NumberOfClusters ?? int.MaxValue);

        var set = new TrainingSet(rows, scales, options.InitialModel is null ? RedundantFeatures.Find(rows, scales) : null);
        var memory = FitMemory.Of(options, set.Scales, rows.TotalWeight);
        (SearchResult start, set) =
            options.TrimmedFraction > 0 ? FindTrimmedStart(set, memory, options) : (FindStart(set, options), set);

        // The textbook likelihood would pull a model that was chosen by the bounded one onto repeated values.
        if (options.ChoosesModel)
            memory = memory with { Rounding = start.Rounding?.Values };
        var solver = Solver.Create(
            options.Solver ?? MixtureSolver.Em,
            set.Rows,
            memory.RuleFor(start.Structure.Type, exact: !options.Accelerate)
        );
        Ascent run = new Ascent(solver, start.Mixture, options.Accelerate).Run(
            options.MaximumNumberOfIterations,
            options.OptimizationTolerance,
            cycle => options.Progress?.Report(new MixtureProgress(cycle, isSearching: false))
        );

        List<string> warnings = [.. FitWarnings.AboutSkippedRows(rows.Summary), .. set.Redundant?.Warnings(featureNames) ?? []];
        if (options.TrimmedFraction > 0)
        {
            warnings.Add(
                $"Trimmed {Text.Count(rows.Summary.Count - set.All.Summary.Count, "row")}, as TrimmedFraction asks. "
                    + "The report's figures are for the rest."
            );
        }

        return Conclude(
            run,
            start,
            set,
            memory,
            options,
            warnings,
            feature => Text.Feature(set.PositionOf(feature), featureNames)
        );
    }

    private static SearchResult FindStart(TrainingSet set, MixtureOptions options) =>
        options.GivenStart() ?? ModelSearch.Run(set.Rows, set.Scales, options);

    /// <summary>
    /// The search must not see the outliers, so they are first judged without a model; the model found then has its
    /// say.
    /// </summary>
    private static (SearchResult Start, TrainingSet Kept) FindTrimmedStart(
        TrainingSet set,
        FitMemory memory,
        MixtureOptions options
    )
    {
        var fitter = new QuickFitter(
            set.Scales,
            new VarianceFloor(set.Scales.Local, Math.Max(options.Regularization, AnomalyOptions.WideFloor))
        );
        var random = new Random(options.Seed ?? 0);
        var trimming = Trimming.ByConsensus(set.LocalStore, options.TrimmedFraction, fitter, set.Scales, random);
        SearchResult start = options.GivenStart() ?? FindStart(set.Trim(trimming), options);

        RowStore sample = set.Rows.Sample(Trimming.SampleSizeFor(set.Scales.Local.Length), random.Next());
        (Mixture mixture, trimming) = trimming.Concentrate(
            start.Mixture,
            memory.RuleFor(start.Structure.Type, exact: false),
            sample
        );
        return (options.InitialModel is null ? start with { Mixture = mixture } : start, set.Trim(trimming));
    }

    private static MixtureFit Conclude(
        Ascent run,
        SearchResult start,
        TrainingSet set,
        FitMemory memory,
        MixtureOptions options,
        List<string> warnings,
        Func<int, string> nameOf
    )
    {
        var (rows, rule, fitted) = (set.Rows, run.Solver.Rule, run.Mixture);
        int[] order =
            options.InitialModel is not null || rows.Summary.LabelCount > 0
                ? [.. Enumerable.Range(0, fitted.Count)]
                : fitted.OrderByFallingWeight();
        var mixture = new Mixture(order.Select(j => fitted[j]));

        // The redundant features add the same amount to the likelihood at every cycle.
        double offset = 0;
        if (set.Redundant is { } redundant)
        {
            mixture = redundant.Restore(
                mixture,
                new VarianceFloor(set.AllScales.Local, options.SearchRegularization),
                rule.Structure.IsDiagonal
            );
            offset = set.All.Pass(mixture, new PassRequest(ScatterKind.None)).LogLikelihood - run.LogLikelihood;
        }

        warnings.AddRange(
            options.InitialModel is null
                ? FitWarnings.AboutSize(options, rows.Summary, mixture.Count)
                : FitWarnings.AboutStart(start.Mixture)
        );
        Statistics final = run.Current.Request.Component is null
            ? run.Current
            : rows.Pass(fitted, new PassRequest(ScatterKind.Diagonal));
        Moments?[] moments = UpdateRule.MomentsOf(final, rows.TotalWeight);
        warnings.AddRange([
            .. FitWarnings.AboutWeights(options, rows.Summary, set.Scales),
            .. FitWarnings.AboutComponents(mixture, [.. order.Select(j => moments[j])], rule.Covariances.Floor, nameOf),
            .. FitWarnings.AboutRivalGroups(start.RivalFeatures, nameOf),
        ]);

        bool converged = run.HasConverged(options.OptimizationTolerance);
        var report = new MixtureReport
        {
            NumberOfClusters = mixture.Count,
            Covariance = rule.Structure.Type,
            Solver = options.Solver ?? MixtureSolver.Em,
            Criterion = options.Criterion,
            Seed = options.Seed ?? 0,
            RowCount = rows.Summary.Count,
            TotalWeight = rows.TotalWeight,
            ParameterCount = rule.ParameterCount(mixture.Count, fitted.FeatureCount),
            Converged = converged,
            LogLikelihoodTrace = [.. run.Trace.Select(logLikelihood => logLikelihood + offset)],
            Candidates = [.. start.Candidates.ForReport(run.LogLikelihood, offset, rows.TotalWeight)],
            Warnings = converged ? warnings : [.. warnings, FitWarnings.AboutCycleLimit(run.Cycles)],
        };
        return new MixtureFit(
            new GaussianMixtureModel(mixture),
            report,
            memory with
            {
                Weight = rows.TotalWeight,
                Scales = set.AllScales.Local,
                Rounding = memory.Rounding is { } rounding ? set.Widen(rounding) : null,
            }
        );
    }
}
