namespace MLNet.Mixtures;

/// <summary>A fit from start to finish: check the rows, find a start, make the final run, and report.</summary>
internal static class MixtureFitter
{
    /// <param name="allRows">The rows, wherever they are.</param>
    /// <param name="options">A validated copy.</param>
    /// <param name="featureNames">For messages.</param>
    public static MixtureFit Fit(ITrainingRows allRows, MixtureOptions options, IReadOnlyList<string>? featureNames)
    {
        FeatureScales allScales = RowChecks.Measure(allRows, featureNames);
        RedundantFeatures? redundant = options.InitialModel is null ? RedundantFeatures.Find(allRows, allScales) : null;
        var (rows, scales) = redundant is null ? (allRows, allScales) : (allRows.Project(redundant.Kept), allScales.Project(redundant.Kept));

        SearchResult start = FindStart(rows, scales, options);
        var memory = new FitMemory(rows.TotalWeight, scales.Local, options.Regularization, HeldParameters(options));
        UpdateRule rule = memory.RuleFor(start.Structure.Type, exact: !options.Accelerate);
        Mixture mixture = start.Mixture;
        if (options.TrimmedFraction > 0)
        {
            (mixture, allRows) = Trimming.Apply(allRows, redundant?.Kept, mixture, rule, options);
            rows = redundant is null ? allRows : allRows.Project(redundant.Kept);
        }

        MixtureSolver solver = options.Solver ?? MixtureSolver.Em;
        Ascent run = new Ascent(Solver.Create(solver, rows, rule), mixture, options.Accelerate).Run(
            options.MaximumNumberOfIterations, options.OptimizationTolerance, cycle => options.Progress?.Report(new MixtureProgress(cycle, isSearching: false)));

        bool keepOrder = options.InitialModel is not null || rows.Summary.LabelCount > 0;
        mixture = run.Mixture;
        int[] order = [.. Enumerable.Range(0, mixture.Count).Where(j => keepOrder || mixture[j].Weight > 0).OrderByDescending(j => keepOrder ? 0 : mixture[j].Weight)];
        mixture = new Mixture(order.Select(j => run.Mixture[j]));

        // The redundant features add the same amount to the likelihood at every cycle.
        double offset = 0;
        if (redundant is not null)
        {
            mixture = redundant.Restore(mixture, new VarianceFloor(allScales.Local, Math.Max(options.Regularization, 1e-12)), rule.Structure.IsDiagonal);
            offset = allRows.Pass(mixture, new PassRequest(ScatterKind.None)).LogLikelihood - run.LogLikelihood;
        }

        bool converged = run.HasConverged(options.OptimizationTolerance);
        List<string> warnings = [.. FitWarnings.AboutSkippedRows(rows.Summary), .. redundant?.Warnings(featureNames) ?? []];
        warnings.AddRange(options.InitialModel is null ? FitWarnings.AboutSize(options, rows.Summary, mixture.Count) : FitWarnings.AboutStart(start.Mixture));
        warnings.AddRange(FitWarnings.AboutComponents(mixture));
        if (!rule.Structure.IsSeparable)
        {
            Statistics final = run.Current.Request.Component is null ? run.Current : rows.Pass(run.Mixture, new PassRequest(ScatterKind.Diagonal));
            warnings.AddRange(FitWarnings.AboutRepeatedRows(final, rule, rows.TotalWeight, order));
        }

        if (!converged)
            warnings.Add(FitWarnings.AboutCycleLimit(run.Cycles));

        long parameters = rule.ParameterCount(mixture.Count, scales.Local.Length);
        var report = new MixtureReport
        {
            NumberOfClusters = mixture.Count,
            Covariance = rule.Structure.Type,
            Solver = solver,
            Criterion = options.Criterion,
            Seed = options.Seed ?? 0,
            RowCount = rows.Summary.Count,
            TotalWeight = rows.TotalWeight,
            ParameterCount = parameters,
            Converged = converged,
            LogLikelihoodTrace = [.. run.Trace.Select(logLikelihood => logLikelihood + offset)],
            Candidates = start.Candidates(run.LogLikelihood, offset, rows.TotalWeight),
            Warnings = warnings,
        };
        return new MixtureFit(new GaussianMixtureModel(mixture), report, memory with { Weight = rows.TotalWeight, Scales = allScales.Local });
    }

    private static SearchResult FindStart(ITrainingRows rows, FeatureScales scales, MixtureOptions options)
    {
        if (options.InitialModel is not { Mixture: var start })
        {
            RowChecks.RequireLabelsFit(rows.Summary, options.NumberOfClusters ?? int.MaxValue);
            return ModelSearch.Run(rows, scales, options);
        }

        RowChecks.RequireLabelsFit(rows.Summary, start);
        CovarianceType widest = start.FeatureCount > MixtureOptions.MostFeaturesForFullCovariance ? CovarianceType.Diagonal : CovarianceType.Full;

        // What the floor did in an earlier fit says nothing about this one.
        start = new Mixture(start.Select(component => component with { Covariance = component.Covariance.Floored(0) }));
        return new SearchResult(start, CovarianceStructure.Of(options.Covariance ?? widest), []);
    }

    private static ComponentParameters[] HeldParameters(MixtureOptions options) =>
        options is { FixedParameters: { Count: > 0 } held, InitialModel: { } model }
            ? [.. Enumerable.Range(0, model.Components.Count).Select(j => held.GetValueOrDefault(j))]
            : [];
}
