using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Diagnostics;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Estimation;

namespace MLNet.Mixtures.Api;

/// <summary>A Gaussian fit as a bootstrap sees it. Refits keep its structure, floor, prior, trimming and fixed parameters.</summary>
internal sealed class GaussianSubject(MixtureFit fit, FeatureScales? scales) : ISubject<GaussianMixtureModel>
{
    /// <summary>Which rows are trimmed depends on the model, and that adds to its error. So many rounds settle both.</summary>
    private const int TrimmingRounds = 4;

    private readonly FitMemory _memory = fit.Memory;

    public GaussianMixtureModel Model => fit.Model;

    public MixtureReport Report => fit.Report;

    public MixtureModel AsTable => fit.Model.AsTable;

    public WeightKind WeightKind => _memory.WeightKind;

    public bool KeepsAllRows => _memory.Trimming is null && Report.RowCount > 0;

    /// <param name="fit">The fit.</param>
    /// <param name="rows">Its training rows.</param>
    /// <param name="options">A checked copy.</param>
    /// <param name="limits">Those that the rows were read under.</param>
    public static MixtureBootstrap Bootstrap(MixtureFit fit, LocalRows rows, BootstrapOptions options, MixtureOptions limits)
    {
        StepwiseEm.RequireFits(rows.Summary, fit.Model, fit.Model.Captions.Features);
        FeatureScales? scales = fit.Memory.Prior is null
            ? null
            : FeatureScales.Measure(new TrainingSet(rows, fit.Memory.Redundant).Rows, fit.Memory.Scales.Length);
        return new Bootstrapper<GaussianMixtureModel>(new GaussianSubject(fit, scales), rows, options, limits).Run();
    }

    public (GaussianMixtureModel Model, bool Converged) Refit(GaussianMixtureModel start, LocalRows rows)
    {
        RowChecks.RequireRows(rows.Summary, Model.Captions.Features);
        var all = new TrainingSet(((ITrainingRows)rows).Weighed(WeightKind), _memory.Redundant);
        Mixture mixture = _memory.Redundant is { } redundant ? start.Marginal(redundant.Kept).Mixture : start.Mixture;
        RowStore? sample = _memory.Trimming is null
            ? null
            : all.Rows.Sample(Trimmer.SampleSizeFor(_memory.Scales.Length), seed: 0);
        bool converged = false;
        for (int round = 0; round < (sample is null ? 1 : TrimmingRounds); round++)
        {
            TrainingSet kept = sample is null ? all : all.Trim((_memory.Trimming! with { Judges = [mixture] }).CutOn(sample));
            FitPrior? prior = scales is null ? null : new(_memory.Prior, kept.Rows, scales);
            FinalRun run = FinalRule.Refit(kept.Rows, mixture, FinalRule.Of(_memory, Report.Family, exact: false, prior));
            (mixture, converged) = (run.Ascent.Mixture, run.Converged);
        }

        return (new(_memory.Redundant?.Restore(mixture, Report.Family.IsDense) ?? mixture), converged);
    }

    /// <summary>A fit that began from a given model has no other start.</summary>
    public GaussianMixtureModel Search(LocalRows rows, int seed) =>
        _memory.Recipe is { } recipe
            ? MixtureFitter.Fit(rows, recipe.ToOptions<MixtureOptions>(_memory, Report.Criterion, seed), Captions.None).Model
            : Refit(Model, rows).Model;

    public double[][] Figures(GaussianMixtureModel model, LocalRows rows) =>
        [
            .. model.Components.Select(component =>
                (double[])[component.Weight, .. component.Mean.Select(mean => component.Weight > 0 ? mean : double.NaN)]
            ),
        ];

    public IRowScores ScorerOf(GaussianMixtureModel model) => new RowScorer(model);
}
