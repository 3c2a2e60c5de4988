using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Api;

/// <summary>The preset for a table: it infers the kinds, and has the views of <see cref="PresetViews.Table"/>.</summary>
internal sealed class TableDetectorFitter : DetectorFitter
{
    private readonly LocalTable _table;
    private readonly IReadOnlyDictionary<string, FeatureKind>? _kinds;

    /// <summary>Those that go by all the rows.</summary>
    private readonly DetectorCodings _codings;

    public TableDetectorFitter(LocalTable table, TableAnomalyOptions options)
        : base(table.Rows.Summary, [.. table.Features.Select(feature => feature.Name)], options)
    {
        Sample = DetectorSample.Shuffled(table.Rows, options.Contamination, options.WeightKind, Random);
        (_table, _kinds) = (table, options.FeatureKinds);
        _codings = CodingsOf(Sample.All);
    }

    protected override DetectorSample Sample { get; }

    private MemberSettings Settings =>
        new(
            Options.NumberOfClusters,
            Options.MaximumNumberOfClusters,
            IsDiagonal: Options.Covariance is { } type ? type == CovarianceType.Diagonal : null,
            Options.SearchRegularization,
            Options.NumberOfStarts ?? 1,
            // Giving a row to one component is a shortcut.
            Options.Solver
                ?? (Options.Accelerate ? null : MixtureSolver.Em),
            Options.MaximumNumberOfIterations,
            Options.OptimizationTolerance,
            Options.AsksToConverge
        );

    /// <summary>Rows are trimmed by their numbers alone.</summary>
    protected override (int[] Kept, int[] Ordinary) Trim()
    {
        var (numbers, all) = (_codings.Numbers, Sample.All);
        if (numbers is [] || Options.TrimmedFraction == 0)
            return (all, all);

        RowStore rows = Sample.Store(all, numbers.Length, row => Array.ConvertAll(numbers, f => row[f]));
        var scales = new FeatureScales(Array.ConvertAll(numbers, f => _codings.Features[f].Scale!));
        var fitter = new QuickFitter(
            scales,
            new VarianceFloor(scales.Local, Math.Max(Options.Regularization, Trimmer.WideFloor))
        );

        // No cluster is spared, since the fine view has them all.
        TrimRule rule = Trimmer.QuickRule(rows, Options.TrimmedFraction, fitter, scales, Random, sparesCores: false);
        double[] outlyingness = rule.OutlyingnessOf(rows);

        // Only the longer of the two jumps counts, since so coarse a model exaggerates every tail.
        TailTable tails = Sample.TailsOf(all, row => outlyingness[row] / rule.Mixtures.Length);
        tails = tails with { Ceiling = tails.FindBreak(Options.TrimmedFraction, few: 1) };
        int[] ordinary =
            tails.ShareBeyondCeiling < ComponentCore.SmallestWeight
                ? Array.FindAll(all, row => outlyingness[row] / rule.Mixtures.Length <= tails.Ceiling)
                : all;
        return (Array.FindAll(ordinary, row => outlyingness[row] <= rule.Cutoff), ordinary);
    }

    protected override DetectorPlan Plan(int[] kept, int[] ordinary)
    {
        // Gross outliers would set the scales, so nothing that is kept goes by them.
        DetectorCodings codings = ordinary.Length < Sample.All.Length ? CodingsOf(ordinary) : _codings;
        var binned = new BinnedRows(codings, Sample, ordinary);
        var planner = new MemberPlanner(codings, Settings, _table.Rows.Summary.IncompleteRows > 0, Random);
        TableViewFitter[] fitters =
        [
            new(PresetViews.Coarse, kept, planner.Coarse(kept), Sample, Settings),
            new(PresetViews.Fine, ordinary, planner.Fine(ordinary), Sample, Settings),
            new(PresetViews.Sharp, ordinary, planner.Sharp(ordinary, binned), Sample, Settings),
        ];
        return new(codings.Whole, [.. fitters], new(binned), codings.Kinds.Warnings());
    }

    protected override double Ceiling(TailTable tails, double[] rawScores, int[] ordinary) =>
        ordinary.Length < rawScores.Length ? ordinary.Max(row => rawScores[row]) : double.PositiveInfinity;

    private DetectorCodings CodingsOf(int[] rows)
    {
        var codings = new DetectorCodings(_table, Sample, rows, _kinds);
        TableChecks.RequireFeatures(codings.Whole, Options, codings.Kinds);
        return codings;
    }
}
