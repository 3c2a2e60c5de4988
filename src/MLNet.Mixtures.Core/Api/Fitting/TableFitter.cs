using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;
using MLNet.Mixtures.Models;
using MLNet.Mixtures.Selection;

namespace MLNet.Mixtures.Api;

/// <summary>A fit of a table from start to finish: infer the kinds, choose skews, search, group, make the final run, and report.</summary>
internal sealed class TableFitter(RawTable table, TableOptions options, IReadOnlyList<string>? labelNames)
{
    /// <summary>The rows that kinds and skews are chosen on. Data not much larger is used whole, and searched only once.</summary>
    private const int SampleSize = 4096;

    private readonly RowSummary _summary = table.Rows.Summary;

    public TableFit Fit()
    {
        RowChecks.RequireRows(_summary, [.. table.Features.Select(feature => feature.Name)]);
        RowChecks.RequireLabelsFit(_summary, options);

        RawTable weighed = table with { Rows = table.Rows.Weighed(options.WeightKind) };

        // The seed is fixed, so that kinds do not depend on the user's.
        var (sample, isWhole) = weighed.Rows.AllOrSample(SampleSize, seed: 0);
        var kinds = new KindInference(weighed, sample, options.FeatureKinds);
        var coding = new TableCoding(kinds.Features.Select(feature => feature.Coding));
        TableChecks.RequireFeatures(coding, options, kinds);

        bool isWide =
            options.Structure.WantsFactors
            || (kinds.HasWideVector && options is not ({ HeavyTails: true } or { AnyShape: true }));
        TableSearch? onSample =
            isWide || kinds.Features.All(feature => feature.Skews is null)
                ? null
                : new SkewSearch(
                    kinds.Features,
                    sample,
                    (each, groups) => new(each, Encode(sample, each), options, isWide, groups),
                    options
                ).Run();
        coding = onSample?.Coding ?? coding;

        EncodedRows encoded = table.Encode(coding);
        encoded = encoded with { Rows = encoded.Rows.Weighed(options.WeightKind) };
        TableSearch search = isWhole && onSample is not null ? onSample : new(coding, encoded, options, isWide);
        return Finish(search, ShapeSearch.Run(search, options), encoded, kinds, sample.Scheduler);
    }

    private EncodedRows Encode(RowStore sample, TableCoding coding)
    {
        var encoded = EncodedRows.Of(sample, coding, SlabStore.InMemory());
        encoded.Rows.Summary.DeclareLabels(_summary.LabelCount);
        return encoded;
    }

    /// <summary>Labels give the clusters their order. Without them it is that of falling weight.</summary>
    private MixtureModel ModelOf(Mixture fitted, TableSearch search, Scheduler scheduler)
    {
        // A label without rows still has its start, which may be of another form than the family's.
        Density heaviest = fitted.ByFallingWeight()[0].Density;
        fitted = new(fitted.Select(each => each.Density.HasFormOf(heaviest) ? each : each with { Density = heaviest }));
        if (_summary.LabelCount == 0)
        {
            fitted = fitted.ByFallingWeight();
            fitted = fitted.InClusters(fitted.Clusters());
        }

        return new(search.Coding, fitted, Hierarchy.Of(fitted, search.Encoded.Rows.TotalWeight, scheduler));
    }

    private TableFit Finish(TableSearch search, SearchResult found, EncodedRows encoded, KindInference kinds, Scheduler scheduler)
    {
        var (rows, family) = (encoded.Rows, (TableFamily)found.Family);
        FitMemory memory = FitMemory.Of(options, search.Scales, rows.TotalWeight) with { Rounding = found.Rounding?.Values };
        UpdateRule rule = (search.Rules with { Floor = family.HasJoint ? memory.Floor : null }).For(
            family,
            FinalRule.Effort(!options.Accelerate)
        );
        FinalRun final = FinalRule.Run(
            Solver.Create(options.Solver ?? MixtureSolver.Em, rows, rule),
            found.Mixture,
            _summary.Count,
            options
        );

        MixtureModel model = ModelOf(final.Ascent.Mixture, search, scheduler);
        Mixture mixture = model.Mixture;
        double offset = encoded.MeanLogFactor * rows.TotalWeight;
        long skews = search.Coding.SkewCount;
        var report = new MixtureReport(model)
        {
            Family = family.Structure,
            Solver = options.Solver ?? MixtureSolver.Em,
            Criterion = options.Criterion,
            Seed = options.Seed ?? 0,
            RowCount = _summary.Count,
            TotalWeight = rows.TotalWeight,
            ParameterCount = rule.ParameterCount(mixture) + skews,
            Overlap = Overlap.Of(rows, mixture),
            Converged = final.Converged,
            LogLikelihoodTrace = [.. final.Ascent.Trace.Select(logLikelihood => logLikelihood + offset)],
            Candidates =
            [
                .. MixtureCandidate.Of(
                    found.Candidates.Select(entry =>
                        entry with
                        {
                            Parameters = entry.Parameters + skews,
                            Score = entry.Score - 2 * offset,
                        }
                    ),
                    final.Ascent.LogLikelihood,
                    offset,
                    rows.TotalWeight
                ),
            ],
            WarningDetails =
            [
                .. RowWarnings.AboutSkippedRows(_summary),
                .. kinds.Warnings(),
                .. TableChecks.AboutUnseen(search.Coding, encoded.Unseen),
                .. FitWarnings.AboutSize(options, _summary, model.NumberOfClusters),
                .. RowWarnings.AboutWeights(options, rows.Summary, search.Scales),
                .. RowWarnings.AboutUnusedLabels(_summary, mixture, labelNames),
                .. FitWarnings.AboutTheFloor(mixture, except: []),
                .. LackingFeatures.Warnings(table.Rows, () => new TableScorer(model), f => $"'{table.Features[f].Name}'"),
                .. _summary.LabelCount > 0 ? [] : TableChecks.AboutNesting(mixture, search.Coding.JointCount),
                .. _summary.LabelCount > 0 ? [] : TableChecks.AboutSupport(search, mixture, rule, final.Ascent.LogLikelihood),
                .. found.HasDividedComponent ? [FitWarnings.AboutDividedComponent()] : Array.Empty<MixtureWarning>(),
                .. final.Converged ? [] : new[] { FitWarnings.AboutCycleLimit(final.Ascent.Cycles) },
            ],
        };
        return new(model, report, memory);
    }
}
