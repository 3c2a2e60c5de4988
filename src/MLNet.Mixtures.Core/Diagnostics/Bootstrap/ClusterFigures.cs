using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Models;

namespace MLNet.Mixtures.Diagnostics;

/// <summary>The figures that a bootstrap gives intervals for.</summary>
internal static class ClusterFigures
{
    /// <summary>Clusters × (the weight, then the mean of each feature); NaN where there is none.</summary>
    public static double[][] Of(FittedMixture model, LocalRows rows) =>
        model.IsPlain
            ?
            [
                .. model.Mixture.Select(component =>
                    (double[])
                        [component.Weight, .. component.Gaussian.Mean.Select(mean => component.Weight > 0 ? mean : double.NaN)]
                ),
            ]
            : OfRows(model, rows);

    /// <summary>
    /// The model's own mean of a skewed feature rests on its far tail, and may not exist, so the rows' is taken.
    /// </summary>
    private static double[][] OfRows(FittedMixture model, LocalRows rows)
    {
        int[] numbers =
        [
            .. model
                .Coding.Features.Index()
                .Where(each => each.Item is { Kind: not FeatureKind.SetAside, Raw.Type: not CellType.Text })
                .Select(each => each.Index),
        ];
        var (sums, supports, scorer) = (
            new double[model.NumberOfClusters, model.Features.Count],
            new double[model.NumberOfClusters, model.Features.Count],
            new TableScorer(model)
        );
        foreach (var (values, weight, label) in rows.Store.Rows())
        {
            values.CopyTo(scorer.Row, 0);
            scorer.Score();
            for (int j = 0; j < model.NumberOfClusters; j++)
            {
                double share =
                    weight
                    * (
                        label == Tile.NoLabel ? scorer.Posteriors[j]
                        : label == j ? 1
                        : 0
                    );
                foreach (int f in numbers)
                {
                    if (!double.IsNaN(values[f]))
                        (sums[j, f], supports[j, f]) = (sums[j, f] + share * values[f], supports[j, f] + share);
                }
            }
        }

        return
        [
            .. model.Weights.Select(
                (weight, j) => (double[])[weight, .. model.Features.Select((_, f) => sums[j, f] / supports[j, f])]
            ),
        ];
    }
}
