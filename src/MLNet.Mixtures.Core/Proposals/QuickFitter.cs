namespace MLNet.Mixtures;

/// <summary>
/// Rough fits with no search, for mixtures that are to be averaged: there, variety is worth more than the best optimum.
/// </summary>
internal sealed class QuickFitter(FeatureScales scales, VarianceFloor floor)
{
    private const double Tolerance = 1e-3;

    /// <summary>Beyond this many features, several full mixtures cost more than they add.</summary>
    private const int MostFeaturesForFull = 128;

    /// <summary>So blurred, an uncommon level costs a row about the log of its rarity, and no more.</summary>
    private readonly Blur _blur = Blur.Of(scales.RoundingNoise(feature => feature.LevelStep ?? feature.Step));

    /// <summary>The pairs of size and structure that so many rows can support; always at least one.</summary>
    public static (int Count, CovarianceType Type)[] Supported(IEnumerable<int> sizes, RowStore rows, CovarianceType? only = null)
    {
        bool Supports(int count, CovarianceType type) =>
            CovarianceStructure.Of(type).IsDiagonal
                ? rows.Count >= 8L * count
                : rows.Count >= 2L * count * (rows.FeatureCount + 4)
                    && (only is not null || rows.FeatureCount is > 1 and <= MostFeaturesForFull);

        CovarianceType[] types = only is { } given ? [given] : [CovarianceType.Full, CovarianceType.Diagonal];
        (int, CovarianceType)[] supported =
        [
            .. from count in sizes from type in types where Supports(count, type) select (count, type),
        ];
        return supported.Length > 0 ? supported : [(sizes.First(), types[^1])];
    }

    /// <summary>Fits each kind in parallel. Their seeds are drawn first, in order, so that threads change nothing.</summary>
    public static TResult[] ForEach<TResult>(
        IEnumerable<(int Count, CovarianceType Type)> kinds,
        Scheduler scheduler,
        Random random,
        Func<int, CovarianceType, Random, TResult> fit
    )
    {
        var jobs = kinds.Select(kind => (kind.Count, kind.Type, Seed: random.Next())).ToArray();
        return scheduler.Map(jobs, job => fit(job.Count, job.Type, new Random(job.Seed)));
    }

    public UpdateRule Rule(CovarianceType type) => UpdateRule.ForTrials(CovarianceStructure.Of(type), floor);

    /// <summary>One component that spans the blurred rows.</summary>
    public Component Overall() =>
        new(
            1,
            scales.Centres,
            CovarianceMatrix.Create(SquareMatrix.Combine([scales.Overall().Covariance.Matrix, _blur.Rounding], [1, 1]))
        );

    public BlurredRows Blurred(RowStore rows) => new(rows, _blur);

    public Mixture Seed(RowStore rows, int count, CovarianceType type, Random random) =>
        new Seeder(Blurred(rows), scales.Overall().Covariance, scales.Centres, random).Start(count, Rule(type), rounds: 4);

    public Mixture Improve(RowStore rows, Mixture start, UpdateRule rule, int cycles) =>
        new Ascent(new EmSolver(Blurred(rows), rule), start, accelerate: true).Run(cycles, Tolerance).Mixture;
}
