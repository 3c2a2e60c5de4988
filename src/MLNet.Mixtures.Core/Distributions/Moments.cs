namespace MLNet.Mixtures.Distributions;

/// <summary>What an M-step needs to know of one component's rows. Only their family can see inside.</summary>
/// <param name="Support">The total weight of the rows.</param>
internal abstract record Moments(double Support)
{
    /// <summary>The moments of these rows and those together.</summary>
    public abstract Moments Merge(Moments other);

    /// <summary>The mean log-density of these rows, less the density's log peak.</summary>
    public abstract double MeanCloseness(Density density);

    /// <summary>The sum over these rows of log(weight × density) under a component.</summary>
    public double ExpectedLogTerm(Component component) => Support * (component.LogPeakTerm + MeanCloseness(component.Density));
}
