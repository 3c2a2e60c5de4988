using MLNet.Mixtures.Common;

namespace MLNet.Mixtures;

/// <summary>How well one feature separates the clusters by itself. It is immutable.</summary>
public sealed class FeatureSeparation
{
    internal FeatureSeparation(string feature, int position, double separation) =>
        (Feature, Position, Separation) = (feature, position, separation);

    /// <summary>Its name. A feature without one goes by its position, as in "Features[2]".</summary>
    public string Feature { get; }

    /// <summary>Its position in a row, from 0.</summary>
    public int Position { get; }

    /// <summary>
    /// The share of the uncertainty about a row's cluster that knowing its value removes, from 0 to 1: their mutual
    /// information over the entropy of the weights.
    /// </summary>
    public double Separation { get; }

    /// <summary>As in "Mass 45%".</summary>
    public override string ToString() => $"{Text.Escaped(Feature)} {Text.Percent(Separation)}";
}
