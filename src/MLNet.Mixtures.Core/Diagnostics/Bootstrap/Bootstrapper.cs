using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>A bootstrap from start to finish: refit to resamples, search subsamples afresh, and sum up. Each trial has a thread.</summary>
/// <param name="fit">The fit.</param>
/// <param name="refitter">Makes it again.</param>
/// <param name="rows">Its training rows, as they were read.</param>
/// <param name="options">A checked copy.</param>
/// <param name="openSlabs">Gives a trial its own store.</param>
internal sealed class Bootstrapper(
    FitResult fit,
    IRefitter refitter,
    LocalRows rows,
    BootstrapOptions options,
    Func<SlabStore> openSlabs
)
{
    /// <summary>For the sake of progress, a search counts as so many refits.</summary>
    private const int RefitsPerSearch = 50;

    /// <summary>A few refits in a hundred that fail or stop short move no figure by more than chance does.</summary>
    private const double FewFailures = 0.025;

    /// <summary>The range of fewer rows than this misses their own mean too often to hold an interval.</summary>
    private const int FewestRows = 10;

    /// <summary>What sums over the rows can lose, as a share of the largest value.</summary>
    private const double Rounding = 1e-12;

    private readonly Resampler _resampler = new(rows, fit.Memory.WeightKind);
    private readonly Lock _progress = new();
    private long _done;

    /// <summary>Why the earliest trial to fail did, by the order of their seeds.</summary>
    private string? _failure;

    public MixtureBootstrap Run()
    {
        var random = new Random(options.Seed ??= fit.Report.Seed);
        FittedMixture centre = refitter.Refit(fit.Model, rows).Model;
        Refitted[] refits = Trials(options.NumberOfResamples, cost: 1, random, (own, slabs) =>
            Refit(centre, _resampler.Resample(own, slabs))
        );
        if (refits.Length < 2)
        {
            throw new InvalidOperationException($"The model could not be refitted to resamples of these rows. {_failure}");
        }

        var stability = new Stability(rows, fit.Model.CreateScorer());
        Searched[] searches = Trials(options.NumberOfSearches, RefitsPerSearch, random, (own, slabs) =>
        {
            IRowScores found = refitter.Search(_resampler.Subsample(own, slabs), own.Next()).CreateScorer();
            return new Searched(found.LogTerms.Length, stability.Beside(found));
        });

        ClusterEstimate[] given = Estimates(fit.Model, refits, searches),
            refitted = Estimates(centre, refits, searches);
        bool isOther =
            (fit is { Memory.Trimming: null, Report.RowCount: > 0 } && rows.Summary.Count != fit.Report.RowCount)
            || given.Zip(refitted, Differ).Contains(true);
        return new(
            fit.Model,
            options,
            isOther ? refitted : given,
            [.. searches.Select(search => search.Size)],
            Warnings(isOther, refits, searches)
        );
    }

    /// <summary>Whether a refit to all the rows moved some figure by more than its error.</summary>
    private static bool Differ(ClusterEstimate one, ClusterEstimate other) =>
        one.Weight.DiffersFrom(other.Weight) || one.Means.Where((mean, f) => mean?.DiffersFrom(other.Means[f]) == true).Any();

    private Refitted Refit(FittedMixture centre, LocalRows resample)
    {
        var (model, converged) = refitter.Refit(centre, resample);
        return new(ClusterFigures.Of(model, resample), converged);
    }

    /// <summary>Seeds are drawn beforehand, so that no result depends on the threads. Trials that fail are left out.</summary>
    private TResult[] Trials<TResult>(int count, int cost, Random random, Func<Random, SlabStore, TResult> trial)
        where TResult : class
    {
        (TResult? Result, string? Failure) Try(int seed)
        {
            using SlabStore slabs = openSlabs();
            try
            {
                return (trial(new Random(seed), slabs), null);
            }
            catch (InvalidOperationException exception)
            {
                return (null, exception.Message);
            }
        }

        int[] seeds = [.. Enumerable.Range(0, count).Select(_ => random.Next())];
        var outcomes = rows.Store.Scheduler.Map(seeds, seed => Counted(Try(seed), cost));
        _failure ??= outcomes.Select(outcome => outcome.Failure).FirstOrDefault(failure => failure is not null);
        return [.. outcomes.Select(outcome => outcome.Result).OfType<TResult>()];
    }

    private TResult Counted<TResult>(TResult result, int cost)
    {
        lock (_progress)
        {
            options.Progress?.Report(
                (_done += cost) / (options.NumberOfResamples + (double)RefitsPerSearch * options.NumberOfSearches)
            );
        }

        return result;
    }

    private ClusterEstimate[] Estimates(FittedMixture model, Refitted[] refits, Searched[] searches)
    {
        double SizeOf(int feature) =>
            Math.Max(Math.Abs(rows.Summary.Minimums[feature]), Math.Abs(rows.Summary.Maximums[feature]));
        ClusterEstimate Of(double[] figures, int cluster)
        {
            ParameterEstimate Estimate(int figure, double share, double size) =>
                new(
                    figures[figure],
                    refits.Select(refit => refit.Figures[cluster][figure]),
                    options.Confidence,
                    share * _resampler.Observations,
                    Rounding * size
                );
            return new(
                fit.Model.Captions.Cluster(cluster),
                Estimate(0, share: 1, size: 1),
                figures.Skip(1).Select((mean, f) => double.IsNaN(mean) ? null : Estimate(1 + f, figures[0], SizeOf(f))),
                searches is [] ? double.NaN : searches.Average(search => search.Overlaps[cluster])
            );
        }

        return [.. ClusterFigures.Of(model, rows).Select(Of)];
    }

    private IEnumerable<MixtureWarning> Warnings(bool isOther, Refitted[] refits, Searched[] searches)
    {
        if (isOther)
        {
            yield return new(
                WarningKind.OtherRows,
                "The model is not the best fit to these rows, so the figures are for one that was refitted to them. "
                    + "Give the rows that it was fitted to, after the same transforms, and check that the fit converged."
            );
        }

        int failed = options.NumberOfResamples - refits.Count(refit => refit.Converged);
        if (failed > FewFailures * options.NumberOfResamples || searches.Length < options.NumberOfSearches)
        {
            yield return new(
                WarningKind.FailedResamples,
                $"{failed} of {options.NumberOfResamples} refits failed or did not converge, and {options.NumberOfSearches - searches.Length} of "
                    + $"{options.NumberOfSearches} searches failed, so the errors may be too small. "
                    + (_failure ?? "Use fewer clusters or a simpler structure.")
            );
        }

        int[] slight =
        [
            .. Enumerable
                .Range(0, refits[0].Figures.Length)
                .Where(j => fit.Model.Weights[j] > 0 && fit.Model.Weights[j] * _resampler.Observations < FewestRows),
        ];
        if (slight is not [])
        {
            yield return new(
                WarningKind.SmallCluster,
                $"Under {FewestRows} rows belong to {Text.Join(slight.Select(Text.Cluster))}. Resamples cannot show how far so few are from "
                    + "the truth, so those intervals are too narrow."
            );
        }
    }

    private sealed record Refitted(double[][] Figures, bool Converged);

    private sealed record Searched(int Size, double[] Overlaps);
}
