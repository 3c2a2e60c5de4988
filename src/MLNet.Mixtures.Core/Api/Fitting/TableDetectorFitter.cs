using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Api;

/// <summary>Fits a table's detector: infer the kinds, trim, fit the views, and calibrate on rows that were held out.</summary>
internal sealed class TableDetectorFitter
{
    private readonly LocalTable _table;
    private readonly TableAnomalyOptions _options;
    private readonly Random _random;
    private readonly DetectorSample _sample;
    private readonly int[] _all;

    private TableDetectorFitter(LocalTable table, TableAnomalyOptions options)
    {
        RowChecks.RequireNoLabels(table.Rows.Summary);
        RowChecks.RequireRows(table.Rows.Summary, [.. table.Features.Select(feature => feature.Name)]);
        (_table, _options, _random) = (table, options, new Random(options.Seed ?? 0));
        _sample = DetectorSample.Of(table.Rows, options, _random);
        _all = [.. Enumerable.Range(0, _sample.Count)];
    }

    public static MixtureDetector Fit(LocalTable table, TableAnomalyOptions options) =>
        new TableDetectorFitter(table, options).Fit();

    private MixtureDetector Fit()
    {
        // Gross rows would set the scales, so nothing that is kept goes by them.
        var codings = new DetectorCodings(_table, _sample, _all, _options);
        var (kept, ordinary) = Trim(codings);
        if (ordinary.Length < _all.Length)
            codings = new(_table, _sample, ordinary, _options);

        var binned = new BinnedRows(codings, _sample, ordinary);
        var planner = new MemberPlanner(codings, _options, _table.Rows.Summary.IncompleteRows > 0, _random);
        var (coarse, fine, sharp) = (
            Fitters(planner.Coarse(kept)),
            Fitters(planner.Fine(ordinary)),
            Fitters(planner.Sharp(ordinary, binned))
        );
        var finder = new EmptyCellFinder(binned);
        Ensemble FitOn(Func<int, bool> isAllowed, EmptyCells voids)
        {
            Member[] Members(MemberFitter[] fitters) => _sample.Scheduler.Map(fitters, fitter => fitter.Fit(isAllowed));
            return new(Members(coarse), Members(fine), Members(sharp), voids);
        }

        Ensemble ensemble = FitOn(_ => true, finder.Fit(forOwnRows: false));
        EmptyCells ownVoids = finder.Fit(forOwnRows: true);
        var whole = new DetectorScorer(ensemble);
        Views<double>[] surprises = new HeldOut(_sample.Rows, ordinary, _sample.Scheduler, _random).Scores(
            whole.SurprisesOf,
            isAllowed => Judge(FitOn(isAllowed, ownVoids), ensemble)
        );

        // No coarse mixture learned from a trimmed row, so the whole can judge it. Refits would each misplace a far clump.
        foreach (int row in _all.Except(kept))
            surprises[row] = surprises[row] with { Coarse = whole.CoarseSurpriseOf(_sample.Rows[row]) };
        return Calibrate(
            ensemble,
            surprises,
            ordinary,
            [.. RowWarnings.AboutSkippedRows(_table.Rows.Summary), .. codings.Kinds.Warnings()]
        );
    }

    /// <summary>
    /// The sharp view goes by one number, so all rows with one value there nearly tie. They count as no less odd than the
    /// whole ensemble finds them, or a slight difference from its refits would flag them all.
    /// </summary>
    private static Func<double[], Views<double>> Judge(Ensemble refit, Ensemble whole)
    {
        var (own, all) = (new DetectorScorer(refit), new DetectorScorer(whole));
        return row =>
        {
            Views<double> views = own.SurprisesOf(row);
            return views with { Sharp = Math.Max(views.Sharp, all.SharpSurpriseOf(row)) };
        };
    }

    private MemberFitter[] Fitters(MemberPlan[] plans) => _sample.Scheduler.Map(plans, plan => new MemberFitter(plan, _sample));

    /// <summary>The rows that trimming keeps, by their numbers alone; and those that do not lie far beyond all the rest.</summary>
    private (int[] Kept, int[] Ordinary) Trim(DetectorCodings codings)
    {
        int[] numbers = codings.Numbers;
        if (numbers is [] || _options.TrimmedFraction == 0)
            return (_all, _all);

        RowStore rows = _sample.Store(_all, numbers.Length, row => Array.ConvertAll(numbers, f => row[f]));
        var scales = new FeatureScales(Array.ConvertAll(numbers, f => codings.Features[f].Scale!));
        var fitter = new QuickFitter(
            scales,
            new VarianceFloor(scales.Local, Math.Max(_options.Regularization, Trimmer.WideFloor))
        );

        // No cluster is spared, since the fine view has them all.
        TrimRule rule = Trimmer.QuickRule(rows, _options.TrimmedFraction, fitter, scales, _random, sparesCores: false);
        double[] outlyingness = rule.OutlyingnessOf(rows);

        // Only the longer of the two jumps counts, since so coarse a model exaggerates every tail.
        TailTable tails = TailsOf(_all, row => outlyingness[row] / rule.Judges.Length);
        tails = tails with { Ceiling = tails.FindBreak(_options.TrimmedFraction, few: 1) };
        int[] ordinary =
            tails.ShareBeyondCeiling < ComponentCore.SmallestWeight
                ? Array.FindAll(_all, row => outlyingness[row] / rule.Judges.Length <= tails.Ceiling)
                : _all;
        return (Array.FindAll(ordinary, row => outlyingness[row] <= rule.Cutoff), ordinary);
    }

    private MixtureDetector Calibrate(Ensemble ensemble, Views<double>[] surprises, int[] ordinary, MixtureWarning[] warnings)
    {
        ensemble = ensemble with
        {
            Tails = new(
                TailsOf(ordinary, row => surprises[row].Coarse),
                TailsOf(ordinary, row => surprises[row].Fine),
                TailsOf(ordinary, row => surprises[row].Sharp),
                TailsOf(ordinary, row => surprises[row].EmptyCells),
                TailsOf(ordinary, row => surprises[row].Levels)
            ),
        };
        double[] combined = Array.ConvertAll(surprises, ensemble.RawScore);
        TailTable tails = TailsOf(_all, row => combined[row]) with
        {
            Ceiling = ordinary.Length < _all.Length ? ordinary.Max(row => combined[row]) : double.PositiveInfinity,
        };
        return new(ensemble, Calibration.Of(tails, _all.Length, _options.Contamination, warnings));
    }

    private TailTable TailsOf(int[] rows, Func<int, double> surprise) =>
        TailTable.Of([.. rows.Select(surprise)], Array.ConvertAll(rows, row => _sample.Weights[row]));
}
