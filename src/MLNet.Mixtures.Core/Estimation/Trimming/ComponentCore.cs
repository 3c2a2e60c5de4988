using MLNet.Mixtures.Common;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Estimation;

/// <summary>
/// The inner part of a sizeable cluster that stands apart from the rest. Its rows are never trimmed, for trimming by
/// density alone would take the whole of a small or diffuse cluster before it touched a large one.
/// </summary>
/// <param name="Density">The cluster.</param>
/// <param name="LeastCloseness">−distance² / 2 at the edge of the core.</param>
internal sealed record ComponentCore(Density Density, double LeastCloseness)
{
    /// <summary>A tenth of the rows, less a margin for chance.</summary>
    public const double SmallestWeight = 0.08;

    /// <summary>Looks for such clusters in untrimmed mixtures of several sizes.</summary>
    /// <param name="rows">A sample.</param>
    /// <param name="share">The share of a cluster's rows that its core holds.</param>
    /// <param name="fitter">Makes the mixtures.</param>
    /// <param name="random">Seeds them.</param>
    public static ComponentCore[] Find(RowStore rows, double share, QuickFitter fitter, Random random)
    {
        ComponentCore[][] found = QuickFitter.ForEach(
            QuickFitter.Supported([2, 4, 8, 12], rows).DistinctBy(kind => kind.Count),
            rows.Scheduler,
            random,
            (count, family, own) =>
            {
                Mixture mixture = fitter.Improve(rows, fitter.Seed(rows, count, family, own), fitter.Rule(family), cycles: 8);
                return CoresOf(mixture, rows, share).ToArray();
            }
        );
        return [.. found.SelectMany(cores => cores)];
    }

    private static IEnumerable<ComponentCore> CoresOf(Mixture mixture, RowStore rows, double share)
    {
        var memberships = Memberships.Of(rows, mixture, random: null);
        var (apart, owned, weights) = (memberships.StandApart(), memberships.RowsByOwner(), rows.Weights().ToArray());
        foreach (var (j, component) in mixture.Index())
        {
            // Scattered outliers can fill a wide component too, but that one has other components inside it.
            bool standsApart =
                component.Weight >= SmallestWeight
                && apart[j]
                && mixture.All(other =>
                    ReferenceEquals(other, component)
                    || component.Density.DistanceSquaredTo(other.Density) > rows.FeatureCount + 2
                );
            if (!standsApart)
                continue;

            double[] closeness = rows.PerRow((evaluator, result) => evaluator.Closeness(component.Density).CopyTo(result));
            double[] Own(double[] all) => [.. owned[j].Select(row => all[row.Row])];
            yield return new(component.Density, Quantile.Weighted(Own(closeness), Own(weights), 1 - share));
        }
    }
}
