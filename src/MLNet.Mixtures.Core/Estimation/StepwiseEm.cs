using MLNet.Mixtures.Api;
using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// Learns from one more batch. The parameters, times the weight that they stand for, are the sufficient statistics of
/// all earlier rows; each cycle adds the batch's statistics to those and makes the usual M-step.
/// </summary>
internal static class StepwiseEm
{
    private const int MaximumCycles = 100;
    private const double Tolerance = 1e-6;

    /// <param name="fit">The fit to go on with.</param>
    /// <param name="remembered">How many rows its parameters count for.</param>
    /// <param name="batch">The new rows.</param>
    /// <param name="featureNames">For messages.</param>
    public static MixtureFit Update(MixtureFit fit, double remembered, ITrainingRows batch, IReadOnlyList<string>? featureNames)
    {
        FitMemory memory = fit.Memory;
        RequireFits(batch.Summary, fit.Model, featureNames);
        var set = new TrainingSet(batch.Weighed(memory.WeightKind), memory.Redundant);
        if (memory.Trimming is { } trimming)
            set = set.Trim(trimming.LimitedOn(set.Rows.Sample(Trimmer.SampleSizeFor(memory.Scales.Length), fit.Report.Seed)));

        CovarianceStructure family = fit.Report.Family;
        UpdateRule rule = FinalRule.Of(memory, family, exact: false);
        Mixture before = memory.Redundant is { } redundant ? fit.Model.Marginal(redundant.Kept).Mixture : fit.Model.Mixture;
        var (last, trace, converged) = Run(before, remembered, set.Rows, rule);
        var (mixture, offset) = set.Restore(last.Mixture, last.LogLikelihood, family);

        var report = new MixtureReport
        {
            NumberOfClusters = mixture.Count,
            Family = family,
            Solver = MixtureSolver.Em,
            Criterion = fit.Report.Criterion,
            Seed = fit.Report.Seed,
            RowCount = set.Rows.Summary.Count,
            TotalWeight = set.Rows.TotalWeight,
            ParameterCount = rule.ParameterCount(last.Mixture),
            Overlap = Overlap.Of(set.Rows, last.Mixture),
            Converged = converged,
            LogLikelihoodTrace = [.. trace.Select(logLikelihood => logLikelihood + offset)],
            WarningDetails =
            [
                .. RowWarnings.AboutSkippedRows(batch.Summary),
                .. RowWarnings.AboutBrokenRedundancy(memory.Redundant?.BrokenBy(batch) ?? [], featureNames),
                .. memory.Trimming is null
                    ? []
                    : new[] { RowWarnings.AboutTrimming(batch.Summary.Count - set.Rows.Summary.Count) },
                .. Warnings(mixture, converged),
            ],
        };

        // The next batch is judged by the model as it now stands, so that trimming follows a drift.
        return new MixtureFit(
            new(mixture, fit.Model.Captions with { Features = fit.Model.Captions.Features ?? Captions.CopyOf(featureNames) }),
            report,
            memory with
            {
                Weight = remembered + set.Rows.TotalWeight,
                Trimming = memory.Trimming is null ? null : memory.Trimming with { Judges = [last.Mixture] },
            }
        );
    }

    public static void RequireFits(RowSummary batch, GaussianMixtureModel model, IReadOnlyList<string>? featureNames)
    {
        RowChecks.RequireRows(batch, featureNames);
        if (batch.FeatureCount != model.FeatureCount)
        {
            throw new ArgumentException(
                $"The rows have {Text.Count(batch.FeatureCount, "feature")}, but the model has {model.FeatureCount}."
            );
        }

        RequireLabelsFit(batch, model.Components.Count);
    }

    public static IEnumerable<MixtureWarning> Warnings(Mixture mixture, bool converged) =>
        [
            .. FitWarnings.AboutEmptyComponents(mixture, except: []),
            .. FitWarnings.AboutTheFloor(mixture, except: []),
            .. converged ? [] : new[] { FitWarnings.AboutUnsettledUpdate(MaximumCycles) },
        ];

    public static void RequireLabelsFit(RowSummary batch, int components)
    {
        if (batch.LabelCount > components)
        {
            throw new ArgumentException(
                $"The rows' labels name {batch.LabelCount} components, but the model has {components}. "
                    + "None can be added, so leave those rows unlabelled, or fit afresh."
            );
        }
    }

    /// <summary>Returns the last pass, the batch's log-likelihood at each cycle, and whether that settled.</summary>
    public static (Statistics Last, List<double> Trace, bool Converged) Run(
        Mixture mixture,
        double remembered,
        ITrainingRows batch,
        UpdateRule rule
    )
    {
        double total = remembered + batch.TotalWeight;
        Moments?[] past =
        [
            .. mixture.Select(component =>
                component.Weight * remembered > 0
                    ? rule.Estimator.MomentsOf(component.Density, component.Weight * remembered)
                    : null
            ),
        ];

        var request = new PassRequest(rule.Family.Scatter);
        Statistics statistics = batch.Pass(mixture.WithRoomFor(batch.Summary.LabelRows), request);
        List<double> trace = [statistics.LogLikelihood];
        bool converged = false;
        while (!converged && trace.Count <= MaximumCycles)
        {
            Moments?[] all =
            [
                .. UpdateRule
                    .MomentsOf(statistics, total)
                    .Zip(past, (now, before) => now is null ? before : before?.Merge(now) ?? now),
            ];
            statistics = batch.Pass(rule.UpdateAll(statistics.Mixture, all), request);
            converged = Math.Abs(statistics.LogLikelihood - trace[^1]) <= Tolerance * total;
            trace.Add(statistics.LogLikelihood);
        }

        return (statistics, trace, converged);
    }
}
