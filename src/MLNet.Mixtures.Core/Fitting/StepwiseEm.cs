namespace MLNet.Mixtures;

/// <summary>
/// Learns from one more batch. The parameters, times the weight that they stand for, are the sufficient statistics of
/// all earlier rows; each cycle adds the batch's statistics to those and makes the usual M-step.
/// </summary>
internal static class StepwiseEm
{
    private const int MaximumCycles = 100;
    private const double Tolerance = 1e-6;

    public static MixtureFit Update(MixtureFit fit, Func<MixtureOptions, SlabStore, LocalRows> collect, double forgetting)
    {
        MixtureOptions.Require(forgetting is >= 0 and <= 1, nameof(forgetting), forgetting, "from 0 to 1");
        var options = new MixtureOptions();
        using SlabStore slabs = options.CreateSlabStore();
        ITrainingRows batch = collect(options, slabs);
        Mixture mixture = fit.Model.Mixture;
        RowChecks.RequireRows(batch.Summary);
        batch = batch.Weighed(fit.Memory.WeightKind);
        if (batch.Summary.FeatureCount != mixture.FeatureCount)
        {
            throw new ArgumentException(
                $"The batch has {Text.Count(batch.Summary.FeatureCount, "feature")}, "
                    + $"but the model has {mixture.FeatureCount}."
            );
        }

        RowChecks.RequireLabelsFit(batch.Summary, mixture);

        UpdateRule rule = fit.Memory.RuleFor(fit.Report.Covariance, exact: false);
        double remembered = (1 - forgetting) * fit.Memory.Weight,
            total = remembered + batch.TotalWeight;
        Moments?[] past =
        [
            .. mixture.Select(component =>
                component.Weight * remembered > 0 ? Moments.Of(component, remembered, rule.Structure.IsDiagonal) : null
            ),
        ];

        var request = new PassRequest(rule.Structure.Scatter);
        Statistics statistics = batch.Pass(mixture, request);
        List<double> trace = [statistics.LogLikelihood];
        bool converged = false;
        while (!converged && trace.Count <= MaximumCycles)
        {
            mixture = rule.UpdateAll(
                mixture,
                [
                    .. UpdateRule
                        .MomentsOf(statistics, total)
                        .Zip(past, (now, before) => now is null ? before : before?.Merge(now) ?? now),
                ]
            );
            statistics = batch.Pass(mixture, request);
            converged = Math.Abs(statistics.LogLikelihood - trace[^1]) < Tolerance * total;
            trace.Add(statistics.LogLikelihood);
        }

        var report = new MixtureReport
        {
            NumberOfClusters = mixture.Count,
            Covariance = fit.Report.Covariance,
            Solver = MixtureSolver.Em,
            Criterion = fit.Report.Criterion,
            Seed = fit.Report.Seed,
            RowCount = batch.Summary.Count,
            TotalWeight = batch.TotalWeight,
            ParameterCount = rule.ParameterCount(mixture.Count, mixture.FeatureCount),
            Converged = converged,
            LogLikelihoodTrace = trace,
            Warnings =
            [
                .. FitWarnings.AboutSkippedRows(batch.Summary),
                .. FitWarnings.AboutComponents(
                    mixture,
                    [.. mixture.Select(_ => (Moments?)null)],
                    rule.Covariances.Floor,
                    f => Text.Feature(f, null)
                ),
                .. converged
                    ? []
                    : new[] { $"The update had not settled after {MaximumCycles} cycles. Update again, or fit afresh." },
            ],
        };
        return new MixtureFit(new GaussianMixtureModel(mixture), report, fit.Memory with { Weight = total });
    }
}
