using MLNet.Mixtures.Algebra;
using MLNet.Mixtures.Coding;
using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Fitting;
using MLNet.Mixtures.Parts;
using MLNet.Mixtures.Solvers;

namespace MLNet.Mixtures.Tables;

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

        MarginLayout layout = fit.Model.Densities[0].Margins.Layout;
        var sums = new double[layout.Size];
        foreach (var (component, density) in before.Zip(fit.Model.Densities))
            Vectors.AddScaled(sums, 1, density.Margins.Expect(component.Weight));
        var family = new TableFamily(fit.Report.Family, layout, fit.Model.DegreesOfFreedom is not null);
        var rules = new TableRules(
            family.HasJoint ? memory.Floor : null,
            Margins.Of(layout, sums, 1),
            Math.Min(1, rows.TotalWeight / rows.Summary.Count)
        );
        UpdateRule rule = rules.For(family, StepEffort.Quick);

        var (last, trace, converged) = StepwiseEm.Run(before, remembered, rows, rule);
        var model = new MixtureModel(coding, last.Mixture, fit.Model.Hierarchy, fit.Model.Captions);
        var report = new MixtureReport(model)
        {
            Family = family.Structure,
            Solver = MixtureSolver.Em,
            Criterion = fit.Report.Criterion,
            Seed = fit.Report.Seed,
            RowCount = rows.Summary.Count,
            TotalWeight = rows.TotalWeight,
            ParameterCount = rule.ParameterCount(last.Mixture) + coding.SkewCount,
            Converged = converged,
            LogLikelihoodTrace = [.. trace.Select(logLikelihood => logLikelihood + encoded.MeanLogFactor * rows.TotalWeight)],
            WarningDetails =
            [
                .. FitWarnings.AboutSkippedRows(batch.Summary),
                .. TableChecks.AboutUnseen(coding, encoded.Unseen),
                .. StepwiseEm.Warnings(last.Mixture, converged),
            ],
        };
        return new(model, report, memory with { Weight = remembered + rows.TotalWeight });
    }
}
