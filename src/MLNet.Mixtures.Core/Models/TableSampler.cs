using MathNet.Numerics.Distributions;
using MLNet.Mixtures.Data;
using MLNet.Mixtures.Distributions;

namespace MLNet.Mixtures.Models;

/// <summary>Draws rows of a table in the user's own values.</summary>
internal sealed class TableSampler(FittedMixture model, Random random)
{
    private readonly double[] _weights = [.. model.Mixture.Select(component => component.Weight)];

    public (object?[] Row, int Cluster) Next()
    {
        int component = Categorical.Sample(random, _weights);
        Density density = model.Densities[component];
        double[] joint = density.Joint?.Sample(random) ?? [];
        return (
            [.. model.Coding.Features.Select((feature, f) => Cell(feature, model.Coding.LinesOf(f), density.Independent, joint))],
            model.Clusters[component]
        );
    }

    /// <summary>A pool has no value to give, so its share goes to the other levels.</summary>
    private object? Cell(FeatureCoding feature, Lines lines, IndependentParameters independent, double[] joint)
    {
        if (feature is LevelCoding levels)
        {
            Univariate codes = independent.DistributionAt(lines.Code);
            return levels.CellOf((int)codes.Quantile(random.NextDouble() * codes.Cdf(levels.Values.Length - 1)));
        }

        if (feature is not NumberCoding number)
            return null;
        if (
            number.PointMass is { } pointMass
            && independent.DistributionAt(lines.Code).Sample(random) == NumberCoding.AtPointMass
        )
        {
            return pointMass;
        }

        double value = number.Transform.Invert(
            number.IsJoint ? joint[lines.Value] : independent.DistributionAt(lines.Value).Sample(random)
        );
        return number.IsWhole ? Math.Round(value) + 0.0 : value;
    }
}
