using MLNet.Mixtures.Numerics;

namespace MLNet.Mixtures.Distributions;

/// <summary>What the M-step needs of the rows of a <see cref="TableDensity"/>.</summary>
/// <param name="Support">The total weight of the rows.</param>
/// <param name="Joint">Null if there are no joint features.</param>
/// <param name="Sums">The margins' statistics.</param>
internal sealed record TableMoments(double Support, Moments? Joint, double[] Sums) : Moments(Support)
{
    public override Moments Merge(Moments other)
    {
        var those = (TableMoments)other;
        return new TableMoments(Support + those.Support, Joint?.Merge(those.Joint!), Vectors.Offset(Sums, 1, those.Sums));
    }

    public override double MeanCloseness(Density density)
    {
        var table = (TableDensity)density;
        return (Joint?.MeanCloseness(table.Joint!) ?? 0) + table.Margins.LogLikelihood(Sums) / Support;
    }
}
