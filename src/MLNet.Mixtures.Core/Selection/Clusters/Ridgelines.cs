using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Selection;

/// <summary>The lowest log-density on the way from one component to another.</summary>
internal readonly record struct Ridge(int One, int Other, double Level);

/// <summary>
/// How high a table's mixture stands at its components and between them. Every mode and saddle of two Gaussians lies on
/// one curve, their ridgeline (Ray and Lindsay, 2005), so the density of the joint features is followed along that.
/// </summary>
internal sealed class Ridgelines
{
    /// <summary>Each round follows the ridges from each component to so many of the nearest that it has no way to yet.</summary>
    private const int Neighbours = 8;

    /// <summary>A ridgeline takes a factorisation at each point. With more features the way is a straight line.</summary>
    private const int MostCurvedFeatures = 32;

    /// <summary>Their points make one pass of a few thousand rows, which repays setting it up.</summary>
    private const int RidgesPerPass = 64;

    /// <summary>The shares of the far end, closest near both ends, where a narrow component's ridge does all its turning.</summary>
    private static readonly double[] Stops = [.. Enumerable.Range(-18, 37).Select(step => 1 / (1 + Math.Exp(-step / 2.0)))];

    private readonly Density[] _densities;
    private readonly Scheduler _scheduler;

    /// <summary>Null if there are no joint features.</summary>
    private readonly Mixture? _joint;

    public Ridgelines(Mixture mixture, Scheduler scheduler)
    {
        (_densities, _scheduler) = ([.. mixture.Select(component => component.Density)], scheduler);
        _joint = _densities[0].Joint is null
            ? null
            : new(mixture.Select((each, j) => each with { Density = _densities[j].Joint! }));
        Peaks = _joint is null
            ? [.. mixture.Select(component => Math.Log(Math.Max(component.Weight, double.Epsilon)))]
            : Levels(_densities.Select(density => density.Core!.Mean));
    }

    /// <summary>The log-density at each component's centre.</summary>
    public double[] Peaks { get; }

    /// <summary>Those between near components, and enough others to connect them all.</summary>
    public List<Ridge> LowestPoints()
    {
        int[] all = [.. Enumerable.Range(0, _densities.Length)];
        double[][] distances = _scheduler.Map(_densities, from => Array.ConvertAll(_densities, from.DistanceSquaredTo));
        var (reached, saddles) = (new DisjointSets(all.Length), new List<Ridge>());
        IEnumerable<(int One, int Other)> Nearest(int from, Func<double, double, double> either) =>
            all.Where(to => !reached.AreJoined(from, to))
                .OrderBy(to => either(distances[from][to], distances[to][from]))
                .Take(Neighbours)
                .Select(to => (Math.Min(from, to), Math.Max(from, to)));

        // A wide component is near everything in its own units, and must not crowd out a thin one's next tile.
        while (reached.SizeOf(0) < all.Length)
        {
            var pairs = all.SelectMany(from => Nearest(from, Math.Min).Concat(Nearest(from, Math.Max))).Distinct().ToArray();
            saddles.AddRange(_scheduler.Map([.. pairs.Chunk(RidgesPerPass)], Between).SelectMany(own => own));
            Array.ForEach(pairs, pair => reached.Join(pair.One, pair.Other));
        }

        return saddles;
    }

    /// <summary>The x at which (1 − a) Σ₀⁻¹ (x − μ₀) + a Σ₁⁻¹ (x − μ₁) is zero, for each share a.</summary>
    private static IEnumerable<double[]> Ridgeline(Gaussian from, Gaussian to)
    {
        double[] gap = Vectors.Difference(to.Mean, from.Mean);
        if (from.Matrix is null || gap.Length > MostCurvedFeatures)
            return Stops.Select(share => Vectors.Offset(from.Mean, share, gap));

        SquareMatrix[] spreads = [from.Spread(diagonal: false), to.Spread(diagonal: false)];
        return Stops.Select(share =>
            Factorizations.Cholesky(SquareMatrix.Combine(spreads, [share, 1 - share])) is { } root
            && Factorizations.InvertLower(root) is var inverse
                ? Vectors.Offset(from.Mean, share, spreads[0].Times(inverse.Transpose().Times(inverse.Times(gap))))
                : Vectors.Offset(from.Mean, share, gap)
        );
    }

    /// <summary>The other features lower a saddle by their Bhattacharyya distance, as a distance between Gaussians would.</summary>
    private Ridge[] Between((int One, int Other)[] pairs)
    {
        double[] levels = _joint is null
            ? []
            : Levels(pairs.SelectMany(pair => Ridgeline(_densities[pair.One].Core!, _densities[pair.Other].Core!)));
        return
        [
            .. pairs.Select(
                (pair, i) =>
                    new Ridge(
                        pair.One,
                        pair.Other,
                        levels.Skip(i * Stops.Length).Take(Stops.Length).Append(Peaks[pair.One]).Append(Peaks[pair.Other]).Min()
                            - _densities[pair.One].Independent.DistanceTo(_densities[pair.Other].Independent)
                    )
            ),
        ];
    }

    private double[] Levels(IEnumerable<double[]> points)
    {
        double[] logPeakTerms = _joint!.LogPeakTerms();
        return RowStore
            .Of(points.Select(point => (point, 1.0, Tile.NoLabel)), _joint.FeatureCount, _scheduler)
            .PerRow(
                (evaluator, result) =>
                {
                    evaluator.Expect(_joint, logPeakTerms);
                    evaluator.LogDensities[..result.Length].CopyTo(result);
                }
            );
    }
}
