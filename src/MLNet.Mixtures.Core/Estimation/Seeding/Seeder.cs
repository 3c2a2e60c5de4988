using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// Starts from nothing: greedy k-means++ and a few rounds of k-means, with distance measured by a given covariance.
/// </summary>
internal sealed class Seeder(NoisyRows noisy, CovarianceMatrix metric, double[] fillValues, Random random)
{
    private readonly RowStore _rows = noisy.Store;

    /// <summary>Whether the rounds may be inexact, where that saves time.</summary>
    public bool TakesShortcuts { get; init; }

    /// <summary>A start of <paramref name="count"/> components, or of fewer if there are not so many distinct rows.</summary>
    /// <param name="count">The number of components wanted.</param>
    /// <param name="rule">Turns the clusters into components.</param>
    /// <param name="rounds">The number of rounds of k-means.</param>
    /// <param name="known">Centres for the first components, where labels give them.</param>
    public Mixture Start(int count, UpdateRule rule, int rounds, IReadOnlyList<double[]?>? known = null)
    {
        // K-means is EM with equal weights and one vanishing covariance, so it runs on the same kernels.
        var picker = new CentrePicker(_rows, count, centre => Gaussian.Of(centre, metric), fillValues);
        List<double[]> centres = Centres(picker, count, known ?? []);
        var sharp = CovarianceMatrix.Create(metric.Matrix.Times(1e-3 * Math.Max(picker.Spread, 1e-20)));
        var mixture = new Mixture(centres.Select(centre => new Component(1.0 / centres.Count, Gaussian.Of(centre, sharp))));
        for (int round = 1; round < rounds; round++)
        {
            MatrixMoments?[] clusters = MomentsOf(Pass(mixture, ScatterKind.Diagonal));
            mixture = new(
                mixture.Select(
                    (component, j) =>
                        clusters[j] is { } own ? component with { Density = Gaussian.Of(own.Mean, sharp) } : component
                )
            );
        }

        // One row's worth of the pooled spread keeps a small cluster from starting on the floor.
        MatrixMoments?[] moments = MomentsOf(noisy.Widen(Pass(mixture, rule.Family.Scatter)));
        MatrixMoments[] found = [.. moments.OfType<MatrixMoments>()];
        var pooled = SquareMatrix.Combine(
            [.. found.Select(own => own.Spread)],
            [.. found.Select(own => own.Support / _rows.TotalWeight)]
        );
        double oneRow = _rows.Weights().Min();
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
        Array.ConvertAll(UpdateRule.MomentsOf(statistics, _rows.TotalWeight), own => own is null ? null : MatrixMoments.Of(own));

    /// <summary>Each row lists only its nearest centre, so lists cannot serve twice.</summary>
    private Statistics Pass(Mixture mixture, ScatterKind scatter)
    {
        using Shortcut? shortcut = TakesShortcuts && Shortcut.Pays(_rows.Count, mixture) ? new(isForSample: true) : null;
        return _rows.Pass(mixture, new PassRequest(scatter, Shortcut: shortcut));
    }

    private List<double[]> Centres(CentrePicker picker, int count, IReadOnlyList<double[]?> known)
    {
        foreach (double[] centre in known.OfType<double[]>())
            picker.Add(centre);

        List<double[]> centres = [];
        for (int j = 0; j < count; j++)
        {
            if ((known.ElementAtOrDefault(j) ?? picker.Next(random)) is { } centre)
                centres.Add(centre);
            else if (j < known.Count)
                centres.Add(fillValues);
            else
                break;
        }

        return centres;
    }
}
