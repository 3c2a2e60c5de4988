using MLNet.Mixtures.Anomalies;
using MLNet.Mixtures.Data;

namespace MLNet.Mixtures.Api;

/// <summary>
/// A detector's fit from start to finish: sample, trim, plan the members, fit them, score held-out rows, and calibrate. A preset
/// supplies the first three steps.
/// </summary>
internal abstract class DetectorFitter
{
    private readonly RowSummary _summary;

    /// <param name="summary">That of all the rows.</param>
    /// <param name="names">Those of the features, if any.</param>
    /// <param name="options">A validated copy.</param>
    protected DetectorFitter(RowSummary summary, IReadOnlyList<string>? names, AnomalyOptions options)
    {
        RowChecks.RequireNoLabels(summary);
        RowChecks.RequireRows(summary, names);
        (_summary, Options, Random) = (summary, options, new Random(options.Seed ?? 0));
    }

    protected AnomalyOptions Options { get; }

    protected Random Random { get; }

    protected abstract DetectorSample Sample { get; }

    public Detector Fit()
    {
        var (kept, ordinary) = Trim();
        DetectorPlan plan = Plan(kept, ordinary);
        MemberFit[][] fits = Array.ConvertAll(plan.Fitters, FitView);
        Ensemble ensemble = plan.With(
            fits.Select(view => Array.ConvertAll(view, fit => fit.Member)),
            plan.Cells?.Fit(leaveOneOut: false)
        );
        double[][] heldOut = plan.HeldOutScores(ensemble, Sample, Random);
        return Calibrate(ensemble, heldOut, ordinary, Warnings(plan, [.. fits.SelectMany(view => view)]));
    }

    /// <summary>The rows that trimmed views learn from; and all but the gross outliers, where those are known this early.</summary>
    protected abstract (int[] Kept, int[] Ordinary) Trim();

    protected abstract DetectorPlan Plan(int[] kept, int[] ordinary);

    /// <inheritdoc cref="TailTable.Ceiling"/>
    protected abstract double Ceiling(TailTable tails, double[] rawScores, int[] ordinary);

    private MemberFit[] FitView(IViewFitter fitter)
    {
        MemberFit[] fits = fitter.Fit();
        foreach (var (member, family, cycles, _, logLikelihood) in fits)
            Options.Progress?.Report(new(member.Model.Mixture.Count, family, cycles, logLikelihood()));
        return fits;
    }

    private Detector Calibrate(Ensemble ensemble, double[][] heldOut, int[] ordinary, IEnumerable<MixtureWarning> warnings)
    {
        View Ranked(View view, int v) => view with { Tails = Sample.TailsOf(ordinary, row => heldOut[row][v]) };
        if (ensemble.Views.Length > 1)
            ensemble = ensemble with { Views = [.. ensemble.Views.Select(Ranked)] };

        double[] rawScores = Array.ConvertAll(heldOut, ensemble.Combine);
        TailTable tails = Sample.TailsOf(Sample.All, row => rawScores[row]);
        tails = tails with { Ceiling = Ceiling(tails, rawScores, ordinary) };
        return new(ensemble, Calibration.Of(tails, rawScores.Length, Options.Contamination, warnings));
    }

    private IEnumerable<MixtureWarning> Warnings(DetectorPlan plan, MemberFit[] fits) =>
        [
            .. RowWarnings.AboutSkippedRows(_summary),
            .. plan.Warnings,
            .. fits.Where(fit => fit.Cycles == Options.MaximumNumberOfIterations && !fit.HasConverged)
                .Take(1)
                .Select(fit => FitWarnings.AboutCycleLimit(fit.Cycles)),
            .. FitWarnings.AboutTooFewClusters(Options, fits.Max(fit => fit.Member.Model.Mixture.Count)),
        ];
}
