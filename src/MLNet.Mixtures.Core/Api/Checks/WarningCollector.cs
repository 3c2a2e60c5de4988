using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Selection;

namespace MLNet.Mixtures.Api;

/// <summary>Gathers the warnings of one fit, in the order that its report gives them.</summary>
/// <param name="table">The raw rows.</param>
/// <param name="options">A validated copy.</param>
/// <param name="prepared">The rows before any trimming.</param>
/// <param name="set">The rows of the final run.</param>
/// <param name="rules">Its M-steps.</param>
internal sealed class WarningCollector(
    RawTable table,
    MixtureOptions options,
    Preparation prepared,
    TrainingSet set,
    UpdateRules rules
)
{
    private readonly RowSummary _summary = table.Rows.Summary;
    private readonly FeatureScales _scales = prepared.Measured.Scales;

    /// <param name="start">Where the final run started.</param>
    /// <param name="final">That run.</param>
    /// <param name="order">For each of the model's components, its position in the run.</param>
    /// <param name="model">The result.</param>
    /// <param name="labels">What the labels stand for.</param>
    public IEnumerable<MixtureWarning> About(
        SearchResult start,
        FinalRun final,
        int[] order,
        FittedMixture model,
        IReadOnlyList<string>? labels
    )
    {
        var (mixture, run) = (model.Mixture, final.Result);
        Moments?[] moments = OwnMoments(final.SolverRun);
        return
        [
            .. RowWarnings.AboutSkippedRows(_summary),
            .. prepared.Warnings,
            .. RowWarnings.AboutTrimming(options.TrimmedFraction > 0, _summary.Count - set.Rows.Summary.Count),
            .. options.InitialModel is null
                ? FitWarnings.AboutSize(options, _summary, model.NumberOfClusters)
                : FitWarnings.AboutStart(start.Mixture),
            .. RowWarnings.AboutWeights(options, prepared.Set.Rows.Summary, _scales),
            .. RowWarnings.AboutUnusedLabels(_summary, mixture, labels),
            .. FitWarnings.AboutEmptyComponents(mixture, except: [.. _summary.UnusedLabels]),
            .. FitWarnings.AboutSpreads(
                mixture,
                Array.ConvertAll(order, j => moments[j]),
                rules.Floor,
                set.Rows.RowWeight,
                NameOf
            ),
            .. LackingFeatures.Warnings(table.Rows, model, table.Describe),
            .. FitWarnings.AboutPrior(rules.GaussianPrior?.SwampedFeatures(run.Rule.Family.Structure) ?? [], NameOf),
            .. model.IsPlain || _summary.LabelCount > 0
                ? []
                : TableChecks
                    .AboutNesting(mixture, set.Layout.JointCount)
                    .Concat(TableChecks.AboutSupport(prepared.Measured, mixture, run.Rule, run.LogLikelihood)),
            .. start.HasDividedComponent ? [FitWarnings.AboutDividedComponent()] : Array.Empty<MixtureWarning>(),
            .. FitWarnings.AboutRivalGroups(start.RivalFeatures, NameOf),
            .. run.Converged ? [] : new[] { FitWarnings.AboutCycleLimit(final.SolverRun.Cycles) },
        ];
    }

    /// <summary>
    /// Those of each component's rows, where rows on one value are a fault. A table gives such a value a probability of its
    /// own. Intensities are expected to have them, and a variance that is the same in every feature gains nothing by it.
    /// </summary>
    private Moments?[] OwnMoments(SolverRun run) =>
        !set.Coding.IsPlain || (run.Solver.Rule.Family.Structure.IsSpherical && Intensities.Describe(_scales))
            ? new Moments?[run.Mixture.Count]
            : UpdateRule.MomentsOf(
                run.Current.Request.Components is null
                    ? run.Current
                    : set.Rows.Pass(run.Mixture, new PassRequest(ScatterKind.Diagonal)),
                set.Rows.TotalWeight
            );

    /// <summary>A joint feature of the final run.</summary>
    private string NameOf(int feature) =>
        table.Describe(
            Enumerable.Range(0, table.Features.Length).First(f => set.Coding.LinesOf(f).Value == set.PositionOf(feature))
        );
}
