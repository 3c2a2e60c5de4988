using System.Runtime.CompilerServices;
using MLNet.Mixtures.Algebra;
using MLNet.Mixtures.Basics;
using MLNet.Mixtures.Covariances;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Families;
using MLNet.Mixtures.Gaussians;
using MLNet.Mixtures.Solvers;

namespace MLNet.Mixtures.Proposals;

/// <summary>
/// Starts from nothing: greedy k-means++ and a few rounds of k-means, with distance measured by a given covariance.
/// </summary>
internal sealed class Seeder(BlurredRows blurred, CovarianceMatrix metric, double[] gapValues, Random random)
{
    private readonly RowStore _rows = blurred.Store;
    private readonly double[] _weights = [.. blurred.Store.Weights()];

    /// <summary>Each row's squared distance from the nearest centre so far, halved.</summary>
    private double[] _nearest = [];

    /// <summary>A start of <paramref name="count"/> components, or of fewer if there are not so many distinct rows.</summary>
    /// <param name="count">The number of components wanted.</param>
    /// <param name="rule">Turns the clusters into components.</param>
    /// <param name="rounds">The number of rounds of k-means.</param>
    /// <param name="known">Centres for the first components, where labels give them.</param>
    public Mixture Start(int count, UpdateRule rule, int rounds, IReadOnlyList<double[]?>? known = null)
    {
        // K-means is EM with equal weights and one vanishing covariance, so it runs on the same kernels.
        List<double[]> centres = Centres(count, known ?? []);
        double spread = Vectors.Dot(_nearest, _weights) / _rows.TotalWeight / _rows.FeatureCount;
        var sharp = CovarianceMatrix.Create(metric.Matrix.Times(1e-3 * Math.Max(spread, 1e-20)));
        var mixture = new Mixture(
            centres.Select(centre => new Component(1.0 / centres.Count, new MatrixGaussian(centre, sharp)))
        );
        for (int round = 1; round < rounds; round++)
        {
            MatrixMoments?[] clusters = MomentsOf(_rows.Pass(mixture, new PassRequest(ScatterKind.Diagonal)));
            mixture = new(
                mixture.Select(
                    (component, j) =>
                        clusters[j] is { } own ? component with { Density = new MatrixGaussian(own.Mean, sharp) } : component
                )
            );
        }

        // One row's worth of the pooled spread keeps a small cluster from starting on the floor.
        MatrixMoments?[] moments = MomentsOf(blurred.Widen(_rows.Pass(mixture, new PassRequest(rule.Family.Scatter))));
        MatrixMoments[] found = [.. moments.OfType<MatrixMoments>()];
        var pooled = SquareMatrix.Combine(
            [.. found.Select(own => own.Spread)],
            [.. found.Select(own => own.Support / _rows.TotalWeight)]
        );
        double oneRow = _weights.Min();
        return rule.UpdateAll(
            mixture,
            [
                .. moments.Select(
                    (own, j) =>
                        own?.Merge(new MatrixMoments(oneRow, own.Mean, pooled)) ?? new(oneRow, mixture[j].Gaussian.Mean, pooled)
                ),
            ]
        );
    }

    private MatrixMoments?[] MomentsOf(Statistics statistics) =>
        [.. UpdateRule.MomentsOf(statistics, _rows.TotalWeight).Cast<MatrixMoments?>()];

    private List<double[]> Centres(int count, IReadOnlyList<double[]?> known)
    {
        _nearest = [];
        foreach (double[] centre in known.OfType<double[]>())
            _nearest = NearestWith([centre])[0];

        List<double[]> centres = [];
        for (int j = 0; j < count; j++)
        {
            if ((known.ElementAtOrDefault(j) ?? NextCentre(count)) is { } centre)
                centres.Add(centre);
            else if (j < known.Count)
                centres.Add(gapValues);
            else
                break;
        }

        return centres;
    }

    /// <summary>
    /// Draws a few rows by their squared distance from the centres so far, and keeps the one that lowers it most.
    /// </summary>
    private double[]? NextCentre(int count)
    {
        double total = _nearest.Length == 0 ? _rows.TotalWeight : Vectors.Dot(_nearest, _weights);
        if (!(total > 0))
            return null;

        int draws = _nearest.Length == 0 ? 1 : 2 + (int)Math.Log(count);
        double[][] candidates =
        [
            .. Enumerable.Range(0, draws).Select(_ => _rows.FilledRow(Draw(random.NextDouble() * total), gapValues)),
        ];
        double[][] nearest = NearestWith(candidates);
        int best = Vectors.IndexOfMax(Array.ConvertAll(nearest, distances => -Vectors.Dot(distances, _weights)));
        _nearest = nearest[best];
        return candidates[best];
    }

    [MethodImpl(Jit.Hot)]
    private int Draw(double target)
    {
        int chosen = 0;
        for (int i = 0; i < _weights.Length && target >= 0; i++)
        {
            double chance = _nearest.Length == 0 ? _weights[i] : _weights[i] * _nearest[i];
            if (chance > 0)
                (chosen, target) = (i, target - chance);
        }

        return chosen;
    }

    private double[][] NearestWith(double[][] candidates)
    {
        double[][] results = Array.ConvertAll(candidates, _ => GC.AllocateUninitializedArray<double>(_weights.Length));
        MatrixGaussian[] components = Array.ConvertAll(candidates, centre => new MatrixGaussian(centre, metric));
        _rows.VisitTiles(
            [MethodImpl(Jit.Hot)]
        (evaluator) =>
            {
                int first = (int)evaluator.Tile.FirstRow;
                for (int c = 0; c < components.Length; c++)
                {
                    ReadOnlySpan<double> closeness = evaluator.Closeness(components[c]);
                    Span<double> result = results[c].AsSpan(first);
                    for (int i = 0; i < closeness.Length; i++)
                        result[i] = _nearest.Length == 0 ? -closeness[i] : double.MinNative(_nearest[first + i], -closeness[i]);
                }
            }
        );
        return results;
    }
}
