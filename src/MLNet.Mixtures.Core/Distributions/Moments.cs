namespace MLNet.Mixtures.Distributions;

/// <summary>What an M-step needs to know of one component's rows. It merges with those of other rows.</summary>
/// <param name="Support">The total weight of the rows.</param>
internal abstract record Moments(double Support)
{
    /// <summary>Those of the joint block; null if there are no joint features.</summary>
    public virtual Moments? Joint => this;

    /// <summary>The mean and spread of the joint features.</summary>
    public abstract GaussianMoments? Core { get; }

    /// <summary>The statistics of the independent features.</summary>
    public virtual double[] Sums => [];

    /// <summary>The moments of these rows and those together.</summary>
    public abstract Moments Merge(Moments other);

    /// <summary>The mean log-density of these rows, less the density's log peak.</summary>
    public abstract double MeanCloseness(Density density);

    /// <summary>The sum over these rows of log(weight × density) under a component.</summary>
    public double ExpectedLogTerm(Component component) => Support * (component.LogPeakTerm + MeanCloseness(component.Density));

    /// <summary>A record prints its properties, and <see cref="Joint"/> may be the record itself.</summary>
    public sealed override string ToString() => FormattableString.Invariant($"Moments of {Support} rows");
}
