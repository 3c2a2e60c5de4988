using MathNet.Numerics.Distributions;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;
using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Models;

/// <summary>Draws rows of a table in the user's own values.</summary>
internal sealed class TableSampler(MixtureModel model, Random random)
{
    private readonly double[] _weights = [.. model.Mixture.Select(component => component.Weight)];

    public (object?[] Row, int Cluster) Next()
    {
        int component = Categorical.Sample(random, _weights);
        TableDensity density = model.Densities[component];
        double[] joint = [];
        if (density.Core is { } core)
        {
            double stretch = density.Freedom is { } freedom ? Math.Sqrt(freedom / ChiSquared.Sample(random, freedom)) : 1;
            joint = Vectors.Offset(core.Mean, stretch, core.Colour([.. core.Mean.Select(_ => Normal.Sample(random, 0, 1))]));
        }

        return (
            [.. model.Coding.Features.Select((feature, f) => Cell(feature, model.Coding.LinesOf(f), density.Margins, joint))],
            model.Clusters[component]
        );
    }

    /// <summary>A pool has no value to give, so its share goes to the other levels.</summary>
    private object? Cell(FeatureCoding feature, Lines lines, Margins margins, double[] joint)
    {
        if (feature is LevelCoding levels)
            return levels.CellOf(Categorical.Sample(random, [.. margins.AtLine(lines.Code)[..levels.Values.Length]]));
        if (feature is not NumberCoding number)
            return null;
        if (number.Pile is { } pile && random.NextDouble() < margins.AtLine(lines.Code)[NumberCoding.OnPile])
            return pile;

        double value = number.Warp.Invert(
            number.IsSparse
                ? Normal.Sample(random, margins.AtLine(lines.Value)[1], Math.Sqrt(margins.AtLine(lines.Value)[2]))
                : joint[lines.Value]
        );
        return number.IsWhole ? Math.Round(value) + 0.0 : value;
    }
}
