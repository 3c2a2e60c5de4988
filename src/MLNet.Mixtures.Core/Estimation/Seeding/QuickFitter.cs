using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// Rough fits with no search, for mixtures that are to be averaged: there, variety is worth more than the best optimum.
/// </summary>
internal sealed class QuickFitter(FeatureScales scales, VarianceFloor floor)
{
    /// <summary>In mean log-likelihood. A thousandth is far below the differences between rows that are being ranked.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>Beyond this many features, several full mixtures cost more than they add.</summary>
    private const int MostFeaturesForFull = 128;

    /// <summary>With so much rounding noise, an uncommon level costs a row about the log of its rarity, and no more.</summary>
    private readonly RowNoise _noise = RowNoise.Of(scales.RoundingNoise(feature => feature.LevelStep ?? feature.Step));

    /// <summary>The pairs of size and structure that so many rows can support; always at least one.</summary>
    public static (int Count, CovarianceStructure Family)[] Supported(
        IEnumerable<int> sizes,
        RowStore rows,
        CovarianceStructure? only = null
    )
    {
        bool Supports(int count, CovarianceStructure family) =>
            family.IsDense
                ? rows.Count >= 2L * count * (rows.FeatureCount + 4)
                    && (only is not null || rows.FeatureCount is > 1 and <= MostFeaturesForFull)
                : rows.Count >= 8L * count;

        CovarianceStructure[] families = only is not null
            ? [only]
            : [MatrixStructure.Of(CovarianceType.Full), MatrixStructure.Of(CovarianceType.Diagonal)];
        (int, CovarianceStructure)[] supported =
        [
            .. from count in sizes from family in families where Supports(count, family) select (count, family),
        ];
        return supported.Length > 0 ? supported : [(sizes.First(), families[^1])];
    }

    /// <summary>Fits each kind in parallel. Their seeds are drawn first, in order, so that threads change nothing.</summary>
    public static TResult[] ForEach<TResult>(
        IEnumerable<(int Count, CovarianceStructure Family)> kinds,
        Scheduler scheduler,
        Random random,
        Func<int, CovarianceStructure, Random, TResult> fit
    )
    {
        var jobs = kinds.Select(kind => (kind.Count, kind.Family, Seed: random.Next())).ToArray();
        return scheduler.Map(jobs, job => fit(job.Count, job.Family, new Random(job.Seed)));
    }

    public UpdateRule Rule(CovarianceStructure structure) =>
        new UpdateRules(floor).For(Family.Gaussians(structure, scales.Features.Count));

    /// <summary>One Gaussian that spans the rows and their rounding noise.</summary>
    public Gaussian Overall() =>
        Gaussian.Of(
            scales.Centres,
            CovarianceMatrix.Create(SquareMatrix.Combine([scales.Spreads().Matrix, _noise.Rounding], [1, 1]))
        );

    public NoisyRows Noisy(RowStore rows) => new(rows, _noise);

    public Mixture Seed(RowStore rows, int count, CovarianceStructure structure, Random random) =>
        new Seeder(Noisy(rows), scales.Spreads(), scales.Centres, random).Start(count, Rule(structure), rounds: 4);

    public Mixture Improve(RowStore rows, Mixture start, UpdateRule rule, int cycles) =>
        new SolverRun(new EmSolver(Noisy(rows), rule), start, accelerate: true).Run(cycles, Tolerance).Mixture;
}
