namespace MLNet.Mixtures.Distributions;

/// <summary>One component as the solvers see it.</summary>
internal sealed record Component(double Weight, Density Density)
{
    /// <summary>What every row's log-density loses. Only a bounded likelihood sets it, for the length of a pass.</summary>
    public double Discount { get; init; }

    /// <summary>The cluster that it is part of, which is what a label names. Null if its position is its cluster.</summary>
    public int? Cluster { get; init; }

    /// <summary>The centre and scale matrix of its joint features, which it must have.</summary>
    public Gaussian Gaussian => Density.Core!;

    /// <summary>The log of the density at its centre.</summary>
    public double LogPeak => Density.LogPeak - Discount;

    /// <summary>log(weight × density) at the centre.</summary>
    public double LogPeakTerm => Math.Log(Weight) + LogPeak;
}
