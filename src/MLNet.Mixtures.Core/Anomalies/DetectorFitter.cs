using MLNet.Mixtures.Basics;
using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Fitting;
using MLNet.Mixtures.Proposals;
using MLNet.Mixtures.Solvers;
using MLNet.Mixtures.Trimming;
using static System.FormattableString;

namespace MLNet.Mixtures.Anomalies;

/// <summary>
/// Fits a detector: trim the rows, fit mixtures of several sizes to the rest, and calibrate on rows that were held out.
/// </summary>
internal static class DetectorFitter
{
    private const int SampleSize = 1 << 16,
        Folds = 5,
        CyclesPerFold = 4;

    /// <summary>A share that rests on fewer rows than this is off by a third or more.</summary>
    private const double FewestRowsInTail = 10;

    /// <summary>Small mixtures catch what is far from everything, and large ones what falls between clusters.</summary>
    private static readonly int[] Sizes = [1, 2, 4, 8, 16];

    public static GaussianMixtureDetector Fit(LocalRows rows, AnomalyOptions options, IReadOnlyList<string>? featureNames)
    {
        if (rows.Summary.LabelCount > 0)
        {
            throw new ArgumentException(
                "An anomaly detector learns without labels. "
                    + "Leave Labels unset, and leave out any rows known to be anomalies."
            );
        }

        RowChecks.RequireRows(rows.Summary, featureNames);
        FeatureScales scales = RowChecks.Measure(rows, featureNames);
        var random = new Random(options.Seed ?? 0);
        RowStore sample = rows.Sample(Math.Clamp((1 << 20) / rows.Summary.FeatureCount, 4096, SampleSize), random.Next());
        var fitter = new QuickFitter(scales, new VarianceFloor(scales.Local, options.SearchRegularization));
        long[] keptRows =
        [
            .. options.TrimmedFraction > 0
                ? Trimmer.ByConsensus(sample, options.TrimmedFraction, fitter, scales, random).Rule.KeptRows(sample)
                : Enumerable.Range(0, (int)sample.Count).Select(row => (long)row),
        ];

        var kept = new LocalRows(sample.Select(keptRows.Select(row => new RowChoice(row))), rows.Summary);
        Ascent[] members = FitMembers(kept, fitter, scales, options, random);
        GaussianMixtureModel[] models =
        [
            .. members.Select(member => new GaussianMixtureModel(
                options.InitialModel is null ? member.Mixture.ByFallingWeight() : member.Mixture
            )),
        ];

        List<string> warnings =
        [
            .. FitWarnings.AboutSkippedRows(rows.Summary),
            .. FitWarnings.AboutConstants(rows.Summary, featureNames),
        ];
        if (members.FirstOrDefault(member => !member.HasConverged(options.OptimizationTolerance)) is { } unfinished)
            warnings.Add(FitWarnings.AboutCycleLimit(unfinished.Cycles));
        warnings.AddRange(FitWarnings.AboutTooFewClusters(options, models.Max(model => model.Components.Count)));
        if (sample.Count * options.Contamination < FewestRowsInTail)
        {
            warnings.Add(
                Invariant($"A contamination of {options.Contamination} is under {FewestRowsInTail} of the ")
                    + Invariant($"{Text.Count(sample.Count, "row")} that set the threshold, so it is rough. ")
                    + "Check the share flagged on fresh rows."
            );
        }

        var tails = TailTable.Of(HeldOutSurprises(sample, keptRows, members, fitter, random), [.. sample.Weights()]);
        tails = tails with { Ceiling = tails.FindBreak(options.TrimmedFraction, few: FewestRowsInTail / sample.Count) };
        return new GaussianMixtureDetector(models, tails, threshold: 0, warnings).WithContamination(options.Contamination);
    }

    private static Ascent[] FitMembers(
        LocalRows kept,
        QuickFitter fitter,
        FeatureScales scales,
        AnomalyOptions options,
        Random random
    )
    {
        var (rows, prior) = (kept.Store, new FitPrior(options.Prior, kept, scales));
        var memory = FitMemory.Of(options, scales, rows.TotalWeight);
        Ascent Run(Mixture start, Family family)
        {
            // Each run gets its own view of the rows, since a view has one cache.
            var solver = Solver.Create(
                options.Solver ?? MixtureSolver.Em,
                fitter.Blurred(rows.WithoutLabels()),
                FinalRule.Of(memory, family, exact: !options.Accelerate, prior)
            );
            return new Ascent(solver, start, options.Accelerate).Run(
                options.MaximumNumberOfIterations,
                options.OptimizationTolerance
            );
        }

        int[] sizes = options.NumberOfClusters is { } given
            ? [given]
            : [.. Sizes.Where(size => size <= options.MaximumNumberOfClusters)];
        Ascent BestOfStarts(int count, Family family, Random own) =>
            Enumerable
                .Range(0, options.NumberOfStarts ?? 1)
                .Select(_ => Run(fitter.Seed(rows, count, family, own), family))
                .MaxBy(run => run.LogLikelihood)!;

        Ascent[] members = StartFinder.Given(options) is { } start
            ? [Run(start.Mixture, start.Family)]
            : QuickFitter.ForEach(
                QuickFitter.Supported(sizes, rows, options.Structure.WithoutSearch(rows.FeatureCount)),
                rows.Scheduler,
                random,
                BestOfStarts
            );

        Array.ForEach(members, member => options.Progress?.Report(new MixtureProgress(member, isSearching: false)));
        return members;
    }

    /// <summary>
    /// A model finds the rows that it was fitted to less surprising than fresh ones. So each fifth of the rows is scored
    /// by mixtures that have been refitted without it.
    /// </summary>
    private static double[] HeldOutSurprises(
        RowStore sample,
        long[] keptRows,
        Ascent[] members,
        QuickFitter fitter,
        Random random
    )
    {
        int[] folds = [.. Enumerable.Range(0, (int)sample.Count).Select(row => row % Folds)];
        random.Shuffle(folds);
        var surprises = new double[sample.Count];
        sample.Scheduler.For(Folds, fold =>
        {
            RowStore rest = sample.Select(keptRows.Where(row => folds[row] != fold).Select(row => new RowChoice(row)));
            var scorer = new AnomalyScorer([
                .. members.Select(member => new GaussianMixtureModel(
                    rest.Count == 0 ? member.Mixture : fitter.Improve(rest, member.Mixture, member.Solver.Rule, CyclesPerFold)
                )),
            ]);
            var reader = new BlockReader();
            foreach (int row in Enumerable.Range(0, folds.Length).Where(row => folds[row] == fold))
            {
                scorer.Score(sample.Row(row, reader).Values);
                surprises[row] = scorer.Surprise;
            }
        });
        return surprises;
    }
}
