using System.Numerics;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Api;

/// <summary>Stepwise EM on one more batch of a table. The coding and the grouping stay, and every margin may come to differ between clusters.</summary>
internal static class TableUpdate
{
    /// <param name="fit">The fit to go on with.</param>
    /// <param name="remembered">How many rows its parameters count for.</param>
    /// <param name="batch">Raw rows with the model's features.</param>
    public static TableFit Update(TableFit fit, double remembered, LocalRows batch)
    {
        var (coding, before, memory) = (fit.Model.Coding, fit.Model.Mixture, fit.Memory);
        RowChecks.RequireRows(batch.Summary, [.. coding.Features.Select(feature => feature.Raw.Name)]);
        StepwiseEm.RequireLabelsFit(batch.Summary, before.ClusterCount);
        var encoded = EncodedRows.Of(batch.Store, coding, batch.Store.Slabs);
        ITrainingRows rows = encoded.Rows.Weighed(memory.WeightKind);

        UpdateRule rule = RuleFor(fit, rows, shared: 0);
        var (last, trace, converged) = StepwiseEm.Run(before, remembered, rows, rule);
        var model = new MixtureModel(coding, last.Mixture, fit.Model.Hierarchy, fit.Model.Captions);
        var report = new MixtureReport(model)
        {
            Family = fit.Report.Family,
            Solver = MixtureSolver.Em,
            Criterion = fit.Report.Criterion,
            Seed = fit.Report.Seed,
            RowCount = rows.Summary.Count,
            TotalWeight = rows.TotalWeight,
            ParameterCount = rule.ParameterCount(last.Mixture) + coding.SkewCount,
            Overlap = Overlap.Of(rows, last.Mixture),
            Converged = converged,
            LogLikelihoodTrace = [.. trace.Select(logLikelihood => logLikelihood + encoded.MeanLogFactor * rows.TotalWeight)],
            WarningDetails =
            [
                .. RowWarnings.AboutSkippedRows(batch.Summary),
                .. TableChecks.AboutUnseen(coding, encoded.Unseen),
                .. StepwiseEm.Warnings(last.Mixture, converged),
            ],
        };
        return new(model, report, memory with { Weight = remembered + rows.TotalWeight });
    }

    /// <summary>The M-step that goes on with a fit.</summary>
    /// <param name="fit">The fit.</param>
    /// <param name="rows">Encoded rows.</param>
    /// <param name="shared">A bit for each margin that is to stay the same in every component.</param>
    public static UpdateRule RuleFor(TableFit fit, ITrainingRows rows, BigInteger shared)
    {
        MarginLayout layout = fit.Model.Densities[0].Margins.Layout;
        var sums = new double[layout.Size];
        foreach (var (component, density) in fit.Model.Mixture.Zip(fit.Model.Densities))
            Vectors.AddScaled(sums, 1, density.Margins.Expect(component.Weight));
        var family = new TableFamily(fit.Report.Family, layout, fit.Model.DegreesOfFreedom is not null, shared);
        var rules = new TableRules(family.HasJoint ? fit.Memory.Floor : null, Margins.Of(layout, sums, 1), rows.RowWeight);
        return rules.For(family, StepEffort.Quick);
    }
}
