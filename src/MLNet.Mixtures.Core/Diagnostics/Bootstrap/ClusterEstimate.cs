using MLNet.Mixtures.Common;
using static System.FormattableString;

namespace MLNet.Mixtures;

/// <summary>How sure a fit is of one cluster. It is immutable.</summary>
public sealed class ClusterEstimate
{
    internal ClusterEstimate(string name, ParameterEstimate weight, IEnumerable<ParameterEstimate?> means, double stability) =>
        (Name, Weight, Means, Stability) = (name, weight, Array.AsReadOnly([.. means]), stability);

    /// <inheritdoc cref="ClusterProfile.Name"/>
    public string Name { get; }

    /// <summary>Its share of the rows.</summary>
    public ParameterEstimate Weight { get; }

    /// <summary>
    /// The mean of each feature, by position. In a table it is that of the observed values, with each row weighed by its
    /// posterior; a flag's is the share that are true; and it is null for text, or where nothing is observed or modelled.
    /// </summary>
    public IReadOnlyList<ParameterEstimate?> Means { get; }

    /// <summary>
    /// How well a fit made afresh finds it again, from 0 to 1: the mean Jaccard index between its rows and those of the most
    /// similar cluster. Above 0.85 it is stable, and below 0.6 it should not be trusted. It is NaN without searches.
    /// </summary>
    public double Stability { get; }

    internal string WeightRange => $"{Text.Percent(Weight.Low)} to {Text.Percent(Weight.High)}";

    internal string StabilityText => double.IsNaN(Stability) ? "" : Invariant($", stability {Stability:F2}");

    /// <summary>As in "Cluster 1: 44% (39% to 50%), stability 0.97".</summary>
    public override string ToString() => $"{Text.Escaped(Name)}: {Text.Percent(Weight.Value)} ({WeightRange}){StabilityText}";
}
